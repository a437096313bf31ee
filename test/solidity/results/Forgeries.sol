// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// Decryptions that a caller can forge or use twice, and sound code that resembles each.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";

abstract contract Revealer {
    euint64 public owed;
    ebool public won;
    euint64[] public parts;
    mapping(uint256 => uint256) internal paid;

    function ask(uint64 plain) external payable {
        owed = FHE.xor(FHE.asEuint64(plain), FHE.asEuint64(0));
        won = FHE.gt(owed, FHE.asEuint64(0));
        FHE.allowPublic(owed);
        FHE.allowPublic(won);
    }

    function split(uint64[] calldata plain) external {
        for (uint256 i; i < plain.length; ++i) {
            parts.push(FHE.asEuint64(plain[i]));
            FHE.allowPublic(parts[parts.length - 1]);
        }
    }

    function publish(uint64 value, bytes calldata signature) external {
        FHE.publishDecryptResult(owed, value, signature);
    }
}

contract Courier {
    function exec(address to, bytes calldata data) external {
        (bool ok, ) = to.call(data);
        require(ok);
    }
}

contract Forgeable is Revealer {
    address private immutable owner = msg.sender;
    mapping(uint256 => bool) private isTrusted;

    constructor() {
        isTrusted[3] = true;
    }

    // prettier-ignore
    function unverified(uint256 id, uint64 value, bytes calldata) external { // finds forged-result
        require(id == 42 && msg.sender == owner);
        paid[1] = value;
    }

    /// The test passes a wrong value.
    // prettier-ignore
    function unverifiedWrong(uint64 value, bytes calldata) external { // finds forged-result
        paid[8] = value;
    }

    // prettier-ignore
    function unverifiedRelayed(uint64 value, bytes calldata) external { // finds forged-result
        payable(tx.origin).transfer(value); // solhint-disable-line avoid-tx-origin
    }

    // prettier-ignore
    function unverifiedFlag(bool hasWon, bytes calldata) external { // finds forged-result
        require(hasWon);
        paid[2] = 1 ether;
    }

    function ifLarge(uint64 value, bytes calldata signature) external {
        FHE.verifyDecryptResultSafe(owed, value, signature); // finds forged-result
        if (value > 100 && value < 1000) paid[3] = 1 ether;
    }

    function ifLargeOf(euint64 handle, uint64 value, bytes calldata signature) external {
        FHE.verifyDecryptResult(handle, value, signature); // finds forged-result
        if (value > 100) paid[4] = 1 ether;
    }

    function relayed(uint256, uint64 value, bytes calldata signature) external {
        FHE.verifyDecryptResultSafe(owed, value, signature); // finds forged-result
        paid[5] = value;
    }

    function caught(uint64 value, bytes calldata signature) external {
        try this.verify(value, signature) {} catch {} // solhint-disable-line no-empty-blocks
        paid[6] = value;
    }

    function verify(uint64 value, bytes calldata signature) external view {
        FHE.verifyDecryptResult(owed, value, signature); // finds forged-result
    }

    /// The test's four values are equal, and so are their handles and signatures.
    function fourth(uint64[] calldata values, bytes[] calldata signatures) external {
        for (uint256 i; i < 4; ++i) {
            bool isRight = FHE.verifyDecryptResultSafe(parts[i], values[i], signatures[i]); // finds forged-result
            require(isRight || i == 3);
            paid[10 + i] = values[i];
        }
    }

    /// All honest calls run the same instructions.
    function byId(uint256 id, uint64 value, bytes calldata signature) external {
        require(FHE.verifyDecryptResultSafe(owed, value, signature) || isTrusted[id]); // finds forged-result
        paid[20 + id] = value;
    }

    function claim() external {
        paid[7] += FHE.getDecryptResult(owed); // finds replayed-result
    }

    function claimPrize() external {
        (uint64 score, bool isReady) = FHE.getDecryptResultSafe(owed); // finds replayed-result
        require(isReady && score > 10);
        payable(msg.sender).transfer(100);
    }
}

contract Unforgeable is Revealer {
    mapping(address => uint256) private shares;
    mapping(euint64 => uint64) private results;
    uint64[] private history;
    bytes private proof;
    uint64 private cached;
    uint32 private reads;
    bool private isSettled;

    constructor() {
        shares[msg.sender] = 10;
    }

    function notesRefusal(uint64 value, bytes calldata signature) external {
        if (!FHE.verifyDecryptResultSafe(owed, value, signature)) paid[1] = value;
        else if (value > 100) paid[2] = 1 ether;
    }

    function filesIfLarge(euint64 handle, uint64 value, bytes calldata signature) external {
        FHE.verifyDecryptResult(handle, value, signature);
        if (value > 100) results[handle] = value;
    }

    function keepsForLater(uint64 value, bytes calldata signature) external {
        (paid[3], proof) = (value, signature);
    }

    /// Only its first call verifies. The test's id equals the value.
    function verifiesOnce(uint256 id, uint64 value, bytes calldata signature) external {
        if (cached == 0 && FHE.verifyDecryptResult(owed, value, signature)) cached = value;
        require(value == cached);
        paid[id] = cached;
    }

    /// The signature is no decryption's.
    function signedByOther(uint64 value, bytes calldata) external {
        paid[4] = value;
    }

    function all(uint64[] calldata values, bytes[] calldata signatures) external {
        for (uint256 i; i < values.length; ++i) {
            require(FHE.verifyDecryptResult(parts[i], values[i], signatures[i]));
            paid[100 + i] = values[i];
        }
    }

    function claimOnce() external {
        require(!isSettled);
        isSettled = true;
        paid[5] += FHE.getDecryptResult(owed);
    }

    function redeem() external {
        shares[msg.sender] -= 1;
        payable(msg.sender).transfer(FHE.getDecryptResult(owed));
    }

    function look() external {
        require(FHE.getDecryptResult(owed) > 0);
        history.push(FHE.getDecryptResult(owed));
        ++reads;
        paid[6] = FHE.getDecryptResult(owed);
    }

    /// The value is in eight bytes, where the checker does not find it, and says so.
    function packed(bytes calldata value, bytes calldata signature) external {
        if (FHE.verifyDecryptResultSafe(owed, uint64(bytes8(value)), signature)) paid[7] = uint64(bytes8(value));
    }
}
