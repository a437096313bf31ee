// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

/// Stands for the ACL and the result store of a live chain that is about to be forked.
contract ForkedStores {
    mapping(uint256 handle => mapping(address account => bool)) public persistAllowed;
    mapping(uint256 handle => bool) public globalAllowed;
    mapping(uint256 handle => uint256) private _results;

    function fill(uint256 granted, address holder, uint256 revealed, uint256 value) external {
        persistAllowed[granted][holder] = globalAllowed[revealed] = true;
        _results[revealed] = value;
    }

    function getResult(uint256 handle) external view returns (uint256, bool) {
        return (_results[handle], _results[handle] != 0);
    }
}

/// Stands for that chain's task manager, and for its address book. Like theirs, its storage starts at slot 0.
contract ForkedTaskManager {
    ForkedStores public acl;
    ForkedStores public plaintextsStorage;
    address private _booked;

    function setUp(ForkedStores stores, address booked) external {
        (acl, plaintextsStorage, _booked) = (stores, stores, booked);
    }

    function getTm(uint256) external view returns (address) {
        return _booked;
    }

    function getDecryptResultSafe(uint256 handle) external view returns (uint256, bool) {
        return plaintextsStorage.getResult(handle);
    }
}
