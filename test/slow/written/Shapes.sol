// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

// What a written test must set up besides plain deployments. Each bug has a twin with `Sound` after its name.
import "@fhenixprotocol/cofhe-contracts/FHE.sol";
import {ERC1967Proxy} from "@openzeppelin/contracts/proxy/ERC1967/ERC1967Proxy.sol";

contract Front is ERC1967Proxy {
    constructor(address logic, bytes memory data) ERC1967Proxy(logic, data) {}
}

library Fees {
    function cut(uint256 amount) external pure returns (uint256) {
        return amount / 10;
    }
}

/// It stands behind a proxy, has an initializer and calls a linked library.
abstract contract Wages {
    address internal boss;
    uint256 public fees;
    string public motto;
    mapping(address => euint32) internal wages;

    function initialize(address first) external {
        require(boss == address(0), "done");
        boss = first;
    }

    function setMotto(string calldata text) external {
        require(msg.sender == boss, "not the boss");
        motto = text;
    }

    function pay(address worker, InEuint32 calldata wage, uint256 price) external {
        require(msg.sender == boss, "not the boss");
        fees = Fees.cut(price);
        wages[worker] = FHE.asEuint32(wage);
        FHE.allowThis(wages[worker]);
        FHE.allow(wages[worker], worker);
    }
}

contract Payroll is Wages {
    function show(address worker) external {
        FHE.allowSender(wages[worker]);
    }
}

contract PayrollSound is Wages {
    function show(address worker) external {
        require(worker == msg.sender, "not yours");
        FHE.allowSender(wages[worker]);
    }
}

/// The value that is claimed is another in each run.
abstract contract Draws {
    euint8 public ticket;
    uint256 public paid;

    function draw() external {
        FHE.allowPublic(ticket = FHE.randomEuint8());
        FHE.allowThis(ticket);
    }

    function claim(uint8 value, bytes calldata signature) public virtual {
        require(FHE.verifyDecryptResultSafe(ticket, value, signature), "wrong");
        paid += 1 + uint256(value);
    }
}

contract Raffle is Draws {} // solhint-disable-line no-empty-blocks

contract RaffleSound is Draws {
    function claim(uint8 value, bytes calldata signature) public override {
        super.claim(value, signature);
        ticket = euint8.wrap(0);
    }
}

abstract contract Members {
    address[] internal members;
    uint256 internal count;

    function join() external {
        members.push(msg.sender);
        count++;
    }
}

contract Club is Members {
    function expel() external {
        members.pop();
        assert(count == members.length);
    }
}

contract ClubSound is Members {
    function expel() external {
        members.pop();
        assert(--count == members.length);
    }
}

/// Its bug is in its constructor.
contract Gate {
    constructor() {
        FHE.gt(FHE.asEuint8(9), FHE.asEuint8(7));
    }
}

contract GateSound {
    ebool private isOpen;

    constructor() {
        FHE.allowThis(isOpen = FHE.gt(FHE.asEuint8(9), FHE.asEuint8(7)));
    }
}

/// It computes on the handle that its caller brings, and shows a value with no grant.
abstract contract Stakes {
    mapping(address => euint32) internal stakes;
    mapping(address => uint256) public credit;

    function stake(InEuint32 calldata amount) external {
        stakes[msg.sender] = FHE.asEuint32(amount);
        FHE.allowThis(stakes[msg.sender]);
        FHE.allowSender(stakes[msg.sender]);
    }

    function reveal(address who) public virtual {
        ITaskManager(TASK_MANAGER_ADDRESS).createDecryptTask(uint256(euint32.unwrap(stakes[who])), msg.sender);
    }

    function cash(euint32 amount) public virtual {
        require(FHE.isAllowed(amount, msg.sender), "no access");
        credit[msg.sender] = FHE.getDecryptResult(amount);
        stakes[msg.sender] = FHE.sub(stakes[msg.sender], FHE.min(stakes[msg.sender], amount));
        FHE.allowThis(stakes[msg.sender]);
        FHE.allowSender(stakes[msg.sender]);
    }
}

contract Casino is Stakes {} // solhint-disable-line no-empty-blocks

contract CasinoSound is Stakes {
    function reveal(address who) public override {
        require(who == msg.sender, "not yours");
        super.reveal(who);
    }

    function cash(euint32 amount) public override {
        require(euint32.unwrap(amount) == euint32.unwrap(stakes[msg.sender]), "not the stake");
        super.cash(amount);
    }
}

/// No transaction deploys it: its test sets the code.
contract Planted {
    function compare(uint8 value) external {
        FHE.gt(FHE.asEuint8(value), FHE.asEuint8(7));
    }
}
