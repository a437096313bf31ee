// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {euint64, InEuint64} from "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {Test} from "forge-std/Test.sol";
import {CoFheTest} from "hardhat-cofhe/contracts/foundry/CoFheTest.sol";
import {CoFheValues} from "hardhat-cofhe/contracts/foundry/lib/CoFheValues.sol";
import {ConfidentialToken} from "../src/ConfidentialToken.sol";

function account(uint256 index) pure returns (address) {
    return address(uint160(0x1000 + (index % 4)));
}

contract Handler is Test, CoFheTest {
    ConfidentialToken public immutable token = new ConfidentialToken("Hidden", "HID");

    function mint(uint8 to, uint16 amount) external {
        token.mint(account(to), createInEuint64(amount, address(this)));
    }

    function transfer(uint8 from, uint8 to, uint16 amount) external {
        InEuint64 memory input = createInEuint64(amount, account(from));
        vm.prank(account(from));
        token.confidentialTransfer(account(to), input);
    }
}

contract SupplyTest is Test, CoFheTest {
    ConfidentialToken private token;

    function setUp() public {
        Handler handler = new Handler();
        token = handler.token();
        bytes4[] memory selectors = new bytes4[](2);
        (selectors[0], selectors[1]) = (Handler.mint.selector, Handler.transfer.selector);
        targetContract(address(handler));
        targetSelector(FuzzSelector(address(handler), selectors));
    }

    function invariantSupply() public view {
        uint256 sum = _valueOf(token.confidentialBalanceOf(address(token)));
        for (uint256 i = 0; i < 4; ++i) sum += _valueOf(token.confidentialBalanceOf(account(i)));
        assertEq(sum, _valueOf(token.confidentialTotalSupply()));
    }

    function _valueOf(euint64 value) private view returns (uint256) {
        uint256 handle = uint256(euint64.unwrap(value));
        return handle == 0 ? 0 : CoFheValues.read(handle);
    }
}
