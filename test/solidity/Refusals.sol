// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// No call gets through any of these. Each is refused on the marked line, after a choice that it has passed.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";

contract Refusals {
    struct Claim {
        address to;
        uint256 amount;
    }

    error Shut(address caller);
    error NoClaim();

    mapping(uint256 => Claim) private claims;
    uint256 private rate;
    euint8 private value;

    function byError() external {
        require(msg.sender != address(0), "nobody");
        if (rate == 0) revert Shut(msg.sender); // stops
        _set();
    }

    function bySameError() external {
        require(msg.sender != address(0), "nobody");
        if (rate < 2) revert Shut(msg.sender); // stops
        _set();
    }

    function byCopy(uint256 id) external {
        Claim memory claim = claims[id];
        if (claim.to == address(0)) revert NoClaim(); // stops
        _set();
    }

    function byRequire() external {
        require(msg.sender != address(0), "nobody");
        require(rate != 0, "no rate"); // stops
        _set();
    }

    function byPanic() external {
        require(msg.sender != address(0), "nobody");
        claims[0].amount = 1 / rate; // stops
        _set();
    }

    function byTaskManager() external {
        require(msg.sender != address(0), "nobody");
        FHE.allowThis(euint8.wrap(keccak256("none"))); // stops
    }

    function _set() private {
        FHE.allowThis(value = FHE.asEuint8(1));
    }
}
