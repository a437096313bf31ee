// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {Test, Vm} from "forge-std/Test.sol";
import {CoFheTest} from "hardhat-cofhe/contracts/foundry/CoFheTest.sol";
import {Bank, Desk, IOracle, Orders} from "../contracts/ForgeShapes.sol";
import {Club, Front, Payroll, Raffle, Wages} from "../contracts/Shapes.sol";

contract Dollar is ERC20("Dollar", "USD") {} // solhint-disable-line no-empty-blocks

contract ShapesTest is Test, CoFheTest {
    string private constant BOOK = unicode'é "\n';
    address private worker = makeAddr('a "worker" */'); // solhint-disable-line quotes

    function testPayroll() public {
        bytes memory data = abi.encodeCall(Wages.initialize, (address(this)));
        Payroll(address(new Front(address(new Payroll()), data))).pay(worker, createInEuint32(4200, address(this)), 30);
    }

    function testClub() public {
        new Club();
    }

    function testRaffle() public {
        Raffle raffle = new Raffle();
        raffle.draw();
        skip(3 days);
        (uint256 value, bytes memory signature) = decryptForTx(abi.decode(abi.encode(raffle.ticket()), (bytes32)));
        raffle.claim(uint8(value), signature);
    }

    function testDesk() public {
        Orders.Order[] memory orders = new Orders.Order[](1);
        orders[0] = Orders.Order(createInEuint32(7, worker), "tag", [int8(-1), 1]);
        Desk desk = new Desk();
        vm.recordLogs();
        vm.startPrank(worker);
        desk.place(BOOK, orders);
        Vm.Log[] memory logs = vm.getRecordedLogs();
        (, , bytes32 id) = abi.decode(logs[logs.length - 1].data, (string, uint8[2], bytes32));
        desk.show(BOOK, id);
    }

    function testBank() public {
        Dollar dollar = new Dollar();
        new Bank(dollar);
        deal(address(dollar), address(this), 777);
        vm.mockCall(address(0x04ac1e), abi.encodeCall(IOracle.isOpen, ()), abi.encode(true));
        skip(2 days);
    }
}
