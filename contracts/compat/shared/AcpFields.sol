// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {INPUT_SIGNER} from "../../foundry/lib/CoFheAccounts.sol";
import {ACL_ADDRESS, QUERY_DECRYPTER, TASK_MANAGER, ZK_VERIFIER} from "../../lib/Addresses.sol";
import {
    MockACL,
    MockTaskManager,
    MockThresholdNetwork,
    MockThresholdNetworkSigner,
    MockZkVerifier,
    MockZkVerifierSigner
} from "./AcpViews.sol";

/// @notice The mocks, as the packages of the CoFHE SDK name them from 0.7 on.
abstract contract AcpFields {
    address internal constant THRESHOLD_NETWORK_ADDRESS = QUERY_DECRYPTER;

    MockTaskManager public mockTaskManager = MockTaskManager(TASK_MANAGER);
    MockACL public mockAcl = MockACL(ACL_ADDRESS);
    MockZkVerifier public mockZkVerifier = MockZkVerifier(ZK_VERIFIER);
    MockZkVerifierSigner public mockZkVerifierSigner = MockZkVerifierSigner(INPUT_SIGNER);
    MockThresholdNetwork public mockThresholdNetwork = MockThresholdNetwork(QUERY_DECRYPTER);
    MockThresholdNetworkSigner public mockThresholdNetworkSigner = MockThresholdNetworkSigner(INPUT_SIGNER);
}
