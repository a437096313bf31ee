// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

/* solhint-disable no-empty-blocks */

// The same bugs, wherever a contract can hide them. Größe ≠ 文字数: offsets are not characters.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {ERC1967Proxy} from "@openzeppelin/contracts/proxy/ERC1967/ERC1967Proxy.sol";
import {Clones} from "@openzeppelin/contracts/proxy/Clones.sol";

struct Stake {
    address owner;
    euint32 amount;
}

library InlineBook {
    function book(Stake storage stake, euint32 amount) internal {
        stake.amount = amount; // finds stored-without-access
    }
}

library LinkedBook {
    function double(Stake storage stake, euint32 amount) external {
        euint32 twice = FHE.add(amount, amount); // finds wrapped-value
        stake.amount = twice; // finds stored-without-access
    }
}

contract Newborn {
    euint32 public first = FHE.asEuint32(71); // finds stored-without-access
    euint32 public second;
    euint32 public immutable third;

    constructor(uint32 value) {
        second = FHE.asEuint32(value); // finds stored-without-access
        third = FHE.asEuint32(73); // finds stored-without-access
    }

    function use() external {
        FHE.add(first, third);
    }
}

contract Offspring {
    euint32 public seed;
    euint32 public later;

    constructor() {
        seed = FHE.asEuint32(74); // finds stored-without-access
    }

    function start() external {
        later = FHE.asEuint32(75); // finds stored-without-access
    }

    function use() external {
        FHE.add(seed, later);
    }
}

contract Nursery {
    function make() external {
        Offspring child = new Offspring{salt: blockhash(block.number - 1)}();
        Offspring(Clones.clone(address(child))).start();
    }
}

contract Implementation {
    euint32 public secret;
    euint32 public copy;

    function set(InEuint32 calldata input) external {
        secret = FHE.asEuint32(input);
        FHE.allowThis(secret);
        copy = FHE.not(secret); // finds stored-without-access
    }

    function show(euint32 value) external {
        FHE.allow(value, msg.sender); // finds unchecked-handle
    }
}

contract Front is ERC1967Proxy {
    constructor(address implementation, bytes memory data) ERC1967Proxy(implementation, data) {}
}

contract Layouts {
    mapping(address => Stake) public stakes;
    euint32[] public list;
    euint32[2] public pair;
    euint32 public secret;
    euint32 public pending;
    euint32 public flagged;
    uint256 public raw;

    function hide(InEuint32 calldata input) external {
        secret = FHE.asEuint32(input);
        FHE.allowThis(secret);
        FHE.allowSender(secret);
    }

    function inStruct(uint32 value) external {
        stakes[msg.sender] = Stake(msg.sender, FHE.asEuint32(value)); // finds stored-without-access
    }

    function inArrays(uint32 value) external {
        list.push(FHE.asEuint32(value)); // finds stored-without-access
        pair[0] = FHE.asEuint32(value + 1);
        pair[1] = FHE.asEuint32(value + 2); // finds stored-without-access
        FHE.allowThis(pair[0]);
    }

    function inLibrary(uint32 value) external {
        InlineBook.book(stakes[msg.sender], FHE.asEuint32(value));
    }

    function inLinkedLibrary(euint32 value) external {
        LinkedBook.double(stakes[msg.sender], value); // finds unchecked-handle
    }

    function asWord(uint32 value) external {
        raw = uint256(euint32.unwrap(FHE.asEuint32(value))); // finds stored-without-access
    }

    function useWord() external {
        FHE.not(euint32.wrap(bytes32(raw)));
    }

    /// @dev Both ways run the same operations, so a checker that looks at each sequence once would miss the second.
    function sometimes(uint32 value, bool grants) external {
        flagged = FHE.asEuint32(value); // finds stored-without-access
        if (grants) FHE.allowThis(flagged);
    }

    function onlyLent(uint32 value) external {
        pair[0] = FHE.asEuint32(value); // finds stored-without-access
        FHE.allowTransient(pair[0], address(this));
        FHE.allowSender(pair[0]);
    }

    function grantReverted(uint32 value) external {
        pair[1] = FHE.asEuint32(value); // finds stored-without-access
        try this.grantAndRevert(pair[1]) {} catch {}
    }

    function grantAndRevert(euint32 value) external {
        FHE.allowThis(value);
        revert("undone");
    }

    function nested(Stake[] memory given) external {
        FHE.allowSender(given[1].amount); // finds unchecked-handle
    }

    function encoded(bytes calldata data) external {
        euint32 value = abi.decode(data, (euint32));
        FHE.allowGlobal(value); // finds unchecked-handle
    }

    function checksItself(euint32 value) external {
        require(FHE.isAllowed(value, address(this)));
        FHE.allowSender(FHE.not(value)); // finds unchecked-handle
    }

    function checksAnyone(euint32 value, address owner) external {
        require(FHE.isAllowed(value, owner));
        FHE.allowSender(value); // finds unchecked-handle
    }

    /// @dev The contract has loaded the same handle itself, which does not make the caller's copy its own.
    function besideItsOwn(euint32 value) external {
        euint32 own = FHE.not(secret);
        FHE.allowSender(FHE.xor(own, value)); // finds unchecked-handle
    }

    function queue(euint32 value) external {
        pending = value;
    }

    function release() external {
        FHE.allowSender(pending); // finds unchecked-handle
    }
}

contract Exposures {
    function cast(InEuint32 calldata input) external {
        FHE.allowGlobal(FHE.asEuint64(FHE.asEuint32(input))); // finds input-made-public
    }

    function elsewhere(InEuint32 calldata input, Exposures other) external {
        euint32 value = FHE.asEuint32(input);
        FHE.allowTransient(value, address(other));
        other.publish(value);
    }

    function publish(euint32 value) external {
        value.allowPublic(); // finds input-made-public
    }
}

contract Overflows {
    euint8 public kept;

    function below(uint8 a, uint8 b) external {
        _keep(FHE.sub(FHE.asEuint8(a), FHE.asEuint8(b))); // finds wrapped-value
    }

    function squared(uint8 a) external {
        _keep(FHE.square(FHE.asEuint8(a))); // finds wrapped-value
    }

    function narrowed(uint32 a) external {
        _keep(FHE.asEuint8(FHE.asEuint32(a))); // finds wrapped-value
    }

    function divided(uint8 a, uint8 b) external {
        _keep(FHE.div(FHE.asEuint8(a), FHE.asEuint8(b))); // finds wrapped-value
    }

    function remainder(uint8 a, uint8 b) external {
        FHE.allowSender(FHE.rem(FHE.asEuint8(a), FHE.asEuint8(b))); // finds wrapped-value
    }

    function capped(uint8 a, uint8 b) external {
        _keep(FHE.min(FHE.sub(FHE.asEuint8(a), FHE.asEuint8(b)), FHE.asEuint8(100))); // finds wrapped-value
    }

    function chained(uint8 a) external {
        euint8 value = FHE.asEuint8(a);
        // prettier-ignore
        euint8 result = value
            .add(FHE.asEuint8(1))
            .mul(value) // finds wrapped-value
            .div(value);
        _keep(result);
    }

    function selected(uint8 a, bool wraps) external {
        euint8 value = FHE.asEuint8(a);
        // prettier-ignore
        _keep(
            FHE.select(
                FHE.asEbool(wraps),
                FHE.add(value, value), // finds wrapped-value
                FHE.add(value, FHE.asEuint8(1))
            )
        );
    }

    function excused(uint8 a) external {
        // cofhe-ignore wrapped-value: a ring counter
        _keep(FHE.add(FHE.asEuint8(a), FHE.asEuint8(200)));
        _keep(FHE.add(kept, FHE.asEuint8(255))); // cofhe-ignore wrapped-value: the same
        // cofhe-ignore unchecked-handle: another rule
        _keep(FHE.mul(kept, FHE.asEuint8(200))); // finds wrapped-value
    }

    function _keep(euint8 value) private {
        kept = value;
        FHE.allowThis(value);
        FHE.allowSender(value);
    }
}
