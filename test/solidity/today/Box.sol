// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import "./FHE.sol";

struct ACP {
    address issuer;
    uint64 expiration;
    address recipient;
    uint256 revokerData;
    address revokerContract;
    uint8 scope;
    address[] contracts;
    bytes32[] handles;
    bytes32 sealingKey;
    bytes issuerSignature;
    bytes recipientSignature;
}

interface IAcpChecker {
    function isAllowedWithPermission(ACP calldata acp, uint256 handle) external view returns (bool);
}

/// Takes today's inputs in each shape that contracts have for them.
contract Box {
    struct Item {
        externalEuint32 amount;
        bytes proof;
        string note;
    }

    euint32 public value;
    ebool public flag;
    eaddress public account;

    function set(externalEuint32 amount, bytes calldata proof) external {
        _keep(FHE.asEuint32(amount, proof));
    }

    function setMixed(
        externalEbool a,
        uint32 plain,
        externalEuint32 b,
        externalEaddress c,
        bytes calldata proof
    ) external {
        UnsignedEncryptedInput[] memory inputs = new UnsignedEncryptedInput[](3);
        inputs[0] = UnsignedEncryptedInput(uint256(externalEbool.unwrap(a)), 0, 0);
        inputs[1] = UnsignedEncryptedInput(uint256(externalEuint32.unwrap(b)), 0, 4);
        inputs[2] = UnsignedEncryptedInput(uint256(externalEaddress.unwrap(c)), 0, 7);
        bytes32[] memory handles = Impl.verifyBatchInputs(inputs, proof);
        (flag, account) = (ebool.wrap(handles[0]), eaddress.wrap(handles[2]));
        Impl.taskManager().allow(uint256(handles[0]), msg.sender);
        Impl.taskManager().allow(uint256(handles[2]), msg.sender);
        _keep(FHE.add(euint32.wrap(handles[1]), FHE.asEuint32(plain)));
    }

    function setEach(externalEuint32 a, bytes calldata aProof, externalEuint32 b, bytes calldata bProof) external {
        _keep(FHE.add(FHE.asEuint32(a, aProof), FHE.asEuint32(b, bProof)));
    }

    function setSum(externalEuint32[] calldata amounts, bytes calldata proof, bytes calldata /* memo */) external {
        euint32[] memory parts = FHE.asEuint32s(amounts, proof);
        euint32 sum = FHE.asEuint32(0);
        for (uint256 i = 0; i < parts.length; ++i) sum = FHE.add(sum, parts[i]);
        _keep(sum);
    }

    function setItems(Item[] calldata items) external {
        euint32 sum;
        for (uint256 i = 0; i < items.length; ++i) sum = FHE.add(sum, FHE.asEuint32(items[i].amount, items[i].proof));
        _keep(sum);
    }

    function setAfter(bytes calldata proof, externalEuint32 amount, bytes calldata memo) external {
        _keep(FHE.add(FHE.asEuint32(amount, proof), FHE.asEuint32(memo.length)));
    }

    function setAround(externalEuint32 amount, bytes calldata memo, bytes calldata inputProof) external {
        _keep(FHE.add(FHE.asEuint32(amount, inputProof), FHE.asEuint32(memo.length)));
    }

    /// The proof is of something else.
    function setListed(externalEuint32 amount, bytes calldata signature, bytes calldata proof) external {
        _keep(FHE.add(FHE.asEuint32(amount, signature), FHE.asEuint32(proof.length)));
    }

    /// A mistake: one proof covers both, and each is verified alone.
    function setSplit(externalEuint32 a, externalEuint32 b, bytes calldata proof) external {
        _keep(FHE.add(FHE.asEuint32(a, proof), FHE.asEuint32(b, proof)));
    }

    function forward(Box other, externalEuint32 amount, bytes calldata proof) external {
        other.set(amount, proof);
    }

    function open() external {
        FHE.allowPublic(value);
    }

    function mayRead(ACP calldata acp) external view returns (bool) {
        return IAcpChecker(address(Impl.taskManager())).isAllowedWithPermission(acp, uint256(euint32.unwrap(value)));
    }

    function _keep(euint32 amount) private {
        value = amount;
        FHE.allowThis(amount);
        FHE.allowSender(amount);
    }
}
