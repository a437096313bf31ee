// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import "@fhenixprotocol/cofhe-contracts/FHE.sol";

contract Stored {
    struct Order {
        address owner;
        bool isOpen;
        euint8 amount;
    }

    int16 public tilt;
    bytes2 public tag;
    uint8[] public small;
    uint256[2] public pair;
    string public motto;
    mapping(string => mapping(int8 => Order)) public orders;
    mapping(bytes4 => mapping(address => uint256)) public counts;

    function fill() external {
        (tilt, tag, pair[1]) = (-300, 0xbeef, 7);
        for (uint8 i = 0; i < 34; ++i) small.push(i);
        orders[unicode"é"][-2] = Order(msg.sender, true, FHE.asEuint8(42));
        FHE.allowThis(orders[unicode"é"][-2].amount);
        counts[0x01020304][msg.sender] = 9;
    }

    function add(uint8 a, uint8 b) external {
        FHE.allowSender(FHE.add(FHE.asEuint8(a), FHE.asEuint8(b)));
    }

    function handOver(uint8 a, uint8 b, Stored other) external {
        euint8 sum = FHE.add(FHE.asEuint8(a), FHE.asEuint8(b));
        FHE.allowTransient(sum, address(other));
        other.take(sum);
    }

    function take(euint8 value) external {
        FHE.not(value);
    }

    function isTrue(euint8 handle, uint8 value, bytes calldata signature) external view returns (bool) {
        return FHE.verifyDecryptResultSafe(handle, value, signature);
    }
}
