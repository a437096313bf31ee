// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {euint32, FHE, InEuint32} from "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {Keeper} from "../lib/kept/Keeper.sol";

interface IFeed {
    function price(uint256 asset) external view returns (uint32);
}

interface IHook {
    function told(uint256 number) external;
}

library Fees {
    function half(uint32 amount) external pure returns (uint32) {
        return amount / 2;
    }
}

/// Each function that is named `forget…` forgets `FHE.allowThis`, and takes one kind of cheatcode to reach.
contract Purse is Keeper {
    address public immutable owner = msg.sender;
    address public origin;
    uint256 public stage;
    euint32 public held;
    euint32 public lost;

    event Added(address who);

    function add(InEuint32 calldata amount) external {
        _add(FHE.asEuint32(amount));
        emit Added(msg.sender);
    }

    function addHandle(euint32 amount) external {
        require(FHE.isAllowed(amount, msg.sender), "not yours");
        _add(amount);
    }

    function lend() external returns (euint32 five) {
        five = FHE.add(FHE.asEuint32(2), FHE.asEuint32(3));
        FHE.allowTransient(five, msg.sender);
    }

    function addLost() external {
        _add(lost);
    }

    function noteOrigin() external {
        // solhint-disable-next-line avoid-tx-origin
        origin = tx.origin;
    }

    function refuse() external {
        stage = 9;
        revert("refused");
    }

    function forgetAfterPrank() external {
        require(msg.sender != owner, "not the owner");
        lost = FHE.asEuint32(1);
    }

    function forgetLater() external {
        require(block.timestamp > 1000 && block.number == 50 && tx.gasprice == 0, "too early");
        lost = FHE.asEuint32(2);
    }

    function forgetIfPaid() external payable {
        require(msg.value == 1 ether, "pay");
        lost = FHE.asEuint32(3);
    }

    function forgetAtStage() external {
        require(stage == 7, "not yet");
        lost = FHE.asEuint32(4);
    }

    function forgetPrice(IFeed feed) external {
        try feed.price(2) {
            revert("no such asset");
        } catch {
            lost = FHE.asEuint32(feed.price(1) + feed.price(3));
        }
    }

    function forgetHalf() external {
        lost = FHE.asEuint32(Fees.half(12));
    }

    function forgetAfterCallback() external {
        IHook(msg.sender).told(3);
        lost = FHE.asEuint32(7);
    }

    function forgetInDependency() external {
        _keep(8);
    }

    function forgetInFailedTest() external {
        lost = FHE.asEuint32(9);
    }

    function forgetBeforeUnknown() external {
        lost = FHE.asEuint32(10);
    }

    function forgetThroughHandler() external {
        lost = FHE.asEuint32(11);
    }

    function forgetAtReusedAddress() external {
        lost = FHE.asEuint32(12);
    }

    function forgetWherePlaced() external {
        lost = FHE.asEuint32(13);
    }

    function forgetInUndoneCall() external {
        lost = FHE.asEuint32(14);
    }

    function _add(euint32 amount) private {
        held = FHE.add(held, FHE.min(amount, FHE.not(held)));
        FHE.allowThis(held);
    }
}
