// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

/* solhint-disable no-empty-blocks */

// Sound code that resembles a bug. Nothing here may be reported.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";

contract SoundSums {
    euint8 public kept;
    ebool public flag;

    function selectedAway(uint8 a, uint8 b) external {
        euint8 left = FHE.asEuint8(a);
        euint8 sum = FHE.add(left, FHE.asEuint8(b));
        FHE.allowThis(sum);
        flag = FHE.lt(sum, left);
        FHE.allowThis(flag);
        _keep(FHE.select(flag, left, sum));
    }

    function guardedByMax(uint8 a, uint8 b) external {
        euint8 left = FHE.asEuint8(a);
        _keep(FHE.max(FHE.add(left, FHE.asEuint8(b)), left));
    }

    function masked(uint8 a, uint8 b) external {
        (euint8 left, euint8 right) = (FHE.asEuint8(a), FHE.asEuint8(b));
        _keep(FHE.mul(FHE.sub(left, right), FHE.asEuint8(FHE.gte(left, right))));
    }

    function undone(uint8 a, uint8 b) external {
        _keep(FHE.add(FHE.sub(FHE.asEuint8(a), FHE.asEuint8(b)), FHE.asEuint8(100)));
    }

    function overwritten(uint8 a, uint8 b) external {
        kept = FHE.sub(FHE.asEuint8(a), FHE.asEuint8(b));
        _keep(FHE.asEuint8(0));
    }

    function randomByte() external {
        _keep(FHE.asEuint8(FHE.randomEuint64()));
    }

    function failsQuietly() external {
        try this.storeAndRevert() {} catch {}
    }

    function storeAndRevert() external {
        kept = FHE.sub(FHE.asEuint8(1), FHE.asEuint8(2));
        revert("undone");
    }

    function _keep(euint8 value) private {
        kept = value;
        FHE.allowThis(value);
    }
}

contract SoundHandles {
    mapping(address => euint32) public held;
    mapping(euint32 => address) public ownerOf;
    euint32 public shown;

    function put(InEuint32 calldata input) external {
        euint32 value = FHE.asEuint32(input);
        held[msg.sender] = value;
        ownerOf[value] = msg.sender;
        FHE.allowThis(value);
    }

    function reveal() external {
        FHE.allowPublic(held[msg.sender]);
    }

    function grantOwn() external {
        FHE.allowSender(held[msg.sender]);
    }

    function byId(euint32 id) external {
        FHE.allow(held[ownerOf[id]], ownerOf[id]);
    }

    function compared(euint32 value) external {
        require(euint32.unwrap(value) == euint32.unwrap(held[msg.sender]));
        FHE.allowSender(value);
    }

    function checked(euint32 value) external {
        if (FHE.isAllowed(value, msg.sender)) FHE.allowSender(FHE.not(value));
    }

    function relayed(euint32 value, address owner) external {
        require(FHE.isAllowed(value, owner));
        FHE.allow(FHE.not(value), owner);
    }

    function viaItself() external {
        this.checked(held[msg.sender]);
    }

    function asks(SoundHandles other) external {
        euint32 reply = other.answer();
        shown = FHE.add(reply, reply);
        FHE.allowPublic(shown);
    }

    function showTo(address account) external {
        shown = FHE.not(FHE.asEuint32(1));
        FHE.allowThis(shown);
        FHE.allow(shown, account);
    }

    function alsoTo(address account) external {
        FHE.allow(shown, account);
    }

    function answer() external returns (euint32 value) {
        value = FHE.asEuint32(21);
        FHE.allowTransient(value, msg.sender);
    }

    function compares(InEuint32 calldata input) external {
        FHE.allowPublic(FHE.gt(FHE.asEuint32(input), FHE.asEuint32(17)));
    }
}

contract SoundIds {
    bytes32[] public ids;
    bytes32 public other;
    bytes public receipt;
    InEuint32 public unverified;

    function note(InEuint32 calldata input) external {
        unverified = input;
        euint32 result = FHE.not(FHE.asEuint32(input));
        FHE.allowSender(result);
        ids.push(euint32.unwrap(result));
        receipt = abi.encode(result);
    }

    function use(bytes32 given) external {
        delete ids;
        FHE.not(euint32.wrap(given));
        FHE.not(euint32.wrap(bytes32(0)));
        FHE.not(euint32.wrap(other));
    }

    function isReady(uint256 index) external view returns (bool ready) {
        (, ready) = FHE.getDecryptResultSafe(euint32.wrap(ids[index]));
    }
}

contract GasWatcher {
    euint32 public value;

    /// @dev A replay that counted no gas would take the other branch.
    function spend(uint32 plain) external {
        uint256 before = gasleft();
        euint32 made = FHE.asEuint32(plain);
        if (gasleft() == before) value = made;
    }

    function raiseWithCap() external {
        FHE.asEuint32(76);
        (bool ok, ) = address(5).staticcall(abi.encode(32, 32, 32, 2, 3, 5));
        (ok, ) = address(this).call{gas: 5000}("");
    }

    function spin(uint256 rounds) external {
        FHE.asEuint32(77);
        assembly {
            for {} rounds {} {
                rounds := sub(rounds, 1)
            }
        }
    }
}

/// As in Fhenix's starters: a constant that no code computes on or grants needs no access.
contract SoundConstants {
    struct Entry {
        euint32 used;
        ebool spare;
    }

    ebool public isInitialized = FHE.asEbool(false);
    euint32 public immutable limit;
    Entry private entry;

    constructor() {
        isInitialized = FHE.asEbool(true);
        limit = FHE.asEuint32(type(uint32).max);
        entry = Entry(FHE.asEuint32(78), FHE.asEbool(true));
        FHE.allowThis(entry.used);
    }

    function isReady() external view returns (bool ready) {
        (, ready) = FHE.getDecryptResultSafe(isInitialized);
    }
}
