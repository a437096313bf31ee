// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import "@fhenixprotocol/cofhe-contracts/FHE.sol";

/// Each function leaves out a grant that somebody needs.
contract Keeper {
    euint32 public kept;

    function keepToItself(uint32 value) external {
        kept = FHE.asEuint32(value);
        FHE.allowThis(kept);
    }

    function keepForCaller(uint32 value) external {
        kept = FHE.asEuint32(value);
        FHE.allowSender(kept);
    }

    function double() external returns (euint32) {
        return FHE.add(kept, kept);
    }
}

interface IViewKeeper {
    function double() external view returns (euint32);
}

contract Router {
    function route(Keeper keeper, uint32 value) external {
        keeper.keepForCaller(value);
    }

    function peek(IViewKeeper keeper) external view returns (euint32) {
        return keeper.double();
    }

    function failSilently() external pure {
        // solhint-disable-next-line reason-string
        revert();
    }
}

/// Keeps its implementation where ERC-1967 says, or with `isStandard` false in its code alone.
contract SomeProxy {
    bytes32 private constant SLOT = 0x360894a13ba1a3210667c828492db98dca3e2076cc3735a920a3ca505d382bbc;
    address private immutable _implementation;

    constructor(address implementation, bool isStandard) {
        _implementation = implementation;
        assembly {
            sstore(SLOT, mul(implementation, isStandard))
        }
    }

    // solhint-disable-next-line no-complex-fallback, payable-fallback
    fallback(bytes calldata input) external returns (bytes memory output) {
        bool ok;
        (ok, output) = _implementation.delegatecall(input);
        assembly {
            if iszero(ok) {
                revert(add(output, 32), mload(output))
            }
        }
    }
}

/// Grants nothing to the two accounts that it knows by name.
contract Cashier {
    address public auditor;
    address public lastPayee;
    euint32 public paid;

    constructor(address firstAuditor) {
        auditor = firstAuditor;
    }

    function payTo(address payee, uint32 amount) external {
        paid = FHE.asEuint32(amount);
        lastPayee = payee;
        FHE.allowThis(paid);
    }

    function payThroughHelper(address payee, uint32 amount) external {
        _book(payee, amount);
    }

    function _book(address account, uint32 amount) private {
        FHE.allowThis(paid = FHE.asEuint32(amount));
        lastPayee = account;
    }
}
