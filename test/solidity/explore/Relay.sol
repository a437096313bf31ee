// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import {Proxy} from "@openzeppelin/contracts/proxy/Proxy.sol";

contract Relay is Proxy {
    address private immutable target;

    constructor(address given) {
        target = given;
    }

    function _implementation() internal view override returns (address) {
        return target;
    }
}
