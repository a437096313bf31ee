// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import "@fhenixprotocol/cofhe-contracts/FHE.sol";

struct Permission {
    address issuer;
    uint64 expiration;
    address recipient;
    uint256 validatorId;
    address validatorContract;
    bytes32 sealingKey;
    bytes issuerSignature;
    bytes recipientSignature;
}

interface IPermitChecker {
    function isAllowedWithPermission(Permission calldata permission, uint256 handle) external view returns (bool);
}

/// Takes and gives encrypted values in many shapes.
contract Vault {
    struct Order {
        string note;
        InEuint64 amount;
        InEaddress to;
    }

    struct Entry {
        string note;
        euint64 amount;
        eaddress to;
    }

    mapping(address account => euint32) public holdingOf;
    ebool public flag;
    euint8 public small;
    euint16 public medium;
    euint128 public large;
    eaddress public account;
    bytes32 public plain = keccak256("plain");
    Entry[] private _entries;

    function put(InEuint32 calldata value) external payable {
        put(msg.sender, value);
    }

    function put(euint32 value) external {
        _keep(msg.sender, value);
    }

    function putAll(
        InEbool calldata a,
        InEuint8 calldata b,
        InEuint16 calldata c,
        InEuint128 calldata d,
        InEaddress calldata e
    ) external {
        flag = FHE.asEbool(a);
        small = FHE.asEuint8(b);
        medium = FHE.asEuint16(c);
        large = FHE.asEuint128(d);
        account = FHE.asEaddress(e);
        FHE.allowSender(flag);
        FHE.allowSender(small);
        FHE.allowSender(medium);
        FHE.allowSender(large);
        FHE.allowSender(account);
    }

    function order(Order[] calldata orders) external {
        for (uint256 i = 0; i < orders.length; ++i) {
            Entry memory entry = Entry(orders[i].note, FHE.asEuint64(orders[i].amount), FHE.asEaddress(orders[i].to));
            FHE.allowSender(entry.amount);
            FHE.allowSender(entry.to);
            _entries.push(entry);
        }
    }

    function open() external {
        FHE.allowGlobal(holdingOf[msg.sender]);
    }

    function publish(euint32 handle, uint32 value, bytes calldata signature) external {
        FHE.publishDecryptResult(handle, value, signature);
    }

    function published(euint32 handle) external view returns (uint32) {
        return FHE.getDecryptResult(handle);
    }

    function entries() external view returns (Entry[] memory list, uint256 count) {
        return (_entries, _entries.length);
    }

    function mayRead(Permission calldata permission, euint32 handle) external view returns (bool) {
        return
            IPermitChecker(TASK_MANAGER_ADDRESS).isAllowedWithPermission(permission, uint256(euint32.unwrap(handle)));
    }

    function put(address owner, InEuint32 calldata value) public {
        _keep(owner, FHE.asEuint32(value));
    }

    function _keep(address owner, euint32 value) private {
        holdingOf[owner] = value;
        FHE.allowThis(value);
        FHE.allow(value, owner);
    }
}
