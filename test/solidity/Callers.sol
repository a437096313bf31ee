// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

/// Calls a mock as a contract would, and measures the call.
contract Caller {
    function run(address to, bytes memory data) external returns (bool ok, bytes memory output, uint256 gasUsed) {
        uint256 start = gasleft();
        (ok, output) = to.call(data);
        gasUsed = start - gasleft();
    }
}

/// Makes many calls in one transaction. A call that reverts does not end it.
contract Script {
    struct Step {
        Caller from;
        address to;
        bytes data;
    }

    event Outcome(bool ok, bytes output, uint256 gasUsed);

    function run(Step[] calldata steps) external {
        for (uint256 i = 0; i < steps.length; ++i) {
            (bool ok, bytes memory output, uint256 gasUsed) = steps[i].from.run(steps[i].to, steps[i].data);
            emit Outcome(ok, output, gasUsed);
        }
    }
}
