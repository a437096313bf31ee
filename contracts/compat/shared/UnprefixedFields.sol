// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {INPUT_SIGNER} from "../../foundry/lib/CoFheAccounts.sol";
import {ACL_ADDRESS, QUERY_DECRYPTER, TASK_MANAGER, ZK_VERIFIER} from "../../lib/Addresses.sol";
import {MockACL, MockTaskManager, MockThresholdNetwork, MockZkVerifier, MockZkVerifierSigner} from "./PermitViews.sol";

/// @notice The mocks, as cofhe-mock-contracts and cofhe-foundry-mocks name them.
abstract contract UnprefixedFields {
    address internal constant QUERY_DECRYPTER_ADDRESS = QUERY_DECRYPTER;

    MockTaskManager public taskManager = MockTaskManager(TASK_MANAGER);
    MockACL public acl = MockACL(ACL_ADDRESS);
    MockZkVerifier public zkVerifier = MockZkVerifier(ZK_VERIFIER);
    MockZkVerifierSigner public zkVerifierSigner = MockZkVerifierSigner(INPUT_SIGNER);
    MockThresholdNetwork public queryDecrypter = MockThresholdNetwork(QUERY_DECRYPTER);
}
