// SPDX-License-Identifier: MIT
pragma solidity ^0.8.25;

import "./Parts.sol";

/// A lending pool. Balances of Usd, debts and collateral are encrypted. bugs.js puts eight bugs in copies of it.
contract Pool {
    /// A loan may be half of what its collateral is worth. One unit of Coin is worth `price` of Usd.
    uint64 private constant MARGIN = 2;
    uint64 private constant FEE_DIVISOR = 50;
    uint64 private constant HIGHEST_PRICE = 100;

    Usd private immutable usd;
    Coin private immutable coin;
    address private immutable owner = msg.sender;

    uint64 public price = 1;
    bool public isPaused;

    /// What the pool holds and has not lent.
    euint64 public cash;
    /// The owner's fees.
    euint64 public reserves;
    mapping(address => euint64) public balance;
    mapping(address => euint64) public debt;
    mapping(address => euint64) public collateral;
    mapping(address => euint64) public leaving;

    event Left(address indexed account, uint64 amount);

    modifier onlyOwner() {
        require(msg.sender == owner, "not the owner");
        _;
    }

    modifier whenOpen() {
        require(!isPaused, "paused");
        _;
    }

    constructor(Usd lent, Coin pledged) {
        usd = lent;
        coin = pledged;
    }

    function setPrice(uint64 value) external onlyOwner {
        require(value > 0 && value <= HIGHEST_PRICE, "no such price");
        price = value;
    }

    function setPaused(bool paused) external onlyOwner {
        isPaused = paused;
    }

    function collectFees() external onlyOwner {
        _credit(owner, reserves);
        reserves = mine(FHE.asEuint64(0));
    }

    function deposit(uint32 amount) external whenOpen {
        usd.transferFrom(msg.sender, address(this), amount);
        euint64 added = FHE.asEuint64(amount);
        cash = mine(FHE.add(cash, added));
        _credit(msg.sender, added);
    }

    function send(address to, InEuint32 calldata asked) external whenOpen {
        euint64 amount = wide(asked);
        euint64 moved = orZero(FHE.lte(amount, balance[msg.sender]), amount);
        _debit(msg.sender, moved);
        _credit(to, moved);
    }

    /// The first step of a withdrawal. It makes the amount public.
    function ask(InEuint32 calldata asked) external {
        require(euint64.unwrap(leaving[msg.sender]) == 0, "pending");
        euint64 amount = wide(asked);
        euint64 out = orZero(FHE.lte(amount, FHE.min(balance[msg.sender], cash)), amount);
        _debit(msg.sender, out);
        cash = mine(FHE.sub(cash, out));
        leaving[msg.sender] = mine(out);
        FHE.allowPublic(out);
    }

    function leave(uint64 amount, bytes calldata signature) external {
        require(euint64.unwrap(leaving[msg.sender]) != 0, "nothing pending");
        require(FHE.verifyDecryptResult(leaving[msg.sender], amount, signature), "wrong decryption");
        leaving[msg.sender] = euint64.wrap(0);
        usd.transfer(msg.sender, amount);
        emit Left(msg.sender, amount);
    }

    function pledge(InEuint32 calldata asked) external whenOpen {
        euint64 amount = wide(asked);
        euint64 got = coin.move(msg.sender, address(this), lend(amount, address(coin)));
        collateral[msg.sender] = keep(FHE.add(collateral[msg.sender], got), msg.sender);
    }

    function release(InEuint32 calldata asked) external whenOpen {
        euint64 amount = FHE.min(wide(asked), collateral[msg.sender]);
        ebool staysCovered = _covers(FHE.sub(collateral[msg.sender], amount), debt[msg.sender]);
        euint64 out = orZero(staysCovered, amount);
        collateral[msg.sender] = keep(FHE.sub(collateral[msg.sender], out), msg.sender);
        coin.move(address(this), msg.sender, lend(out, address(coin)));
    }

    /// The loan, less a fee, goes to the borrower's balance.
    function borrow(InEuint32 calldata asked) external whenOpen {
        euint64 amount = wide(asked);
        ebool isCovered = _covers(collateral[msg.sender], FHE.add(debt[msg.sender], amount));
        euint64 lent = orZero(isCovered, amount);
        euint64 fee = FHE.div(lent, FHE.asEuint64(FEE_DIVISOR));
        debt[msg.sender] = keep(FHE.add(debt[msg.sender], lent), msg.sender);
        _credit(msg.sender, FHE.sub(lent, fee));
        reserves = mine(FHE.add(reserves, fee));
    }

    function repay(InEuint32 calldata asked) external {
        euint64 paid = FHE.min(FHE.min(wide(asked), balance[msg.sender]), debt[msg.sender]);
        _debit(msg.sender, paid);
        debt[msg.sender] = keep(FHE.sub(debt[msg.sender], paid), msg.sender);
    }

    /// Pays the whole of a debt that is no longer covered, and takes its collateral.
    function liquidate(address borrower) external whenOpen {
        require(borrower != msg.sender, "your own");
        ebool isShort = FHE.not(_covers(collateral[borrower], debt[borrower]));
        ebool goesAhead = FHE.and(isShort, FHE.lte(debt[borrower], balance[msg.sender]));
        euint64 paid = orZero(goesAhead, debt[borrower]);
        euint64 seized = orZero(goesAhead, collateral[borrower]);
        _debit(msg.sender, paid);
        debt[borrower] = keep(FHE.sub(debt[borrower], paid), borrower);
        collateral[borrower] = keep(FHE.sub(collateral[borrower], seized), borrower);
        collateral[msg.sender] = keep(FHE.add(collateral[msg.sender], seized), msg.sender);
    }

    function _covers(euint64 pledged, euint64 owed) private returns (ebool) {
        return FHE.gte(FHE.mul(pledged, FHE.asEuint64(price)), FHE.mul(owed, FHE.asEuint64(MARGIN)));
    }

    function _credit(address account, euint64 amount) private {
        balance[account] = keep(FHE.add(balance[account], amount), account);
    }

    function _debit(address account, euint64 amount) private {
        balance[account] = keep(FHE.sub(balance[account], amount), account);
    }
}
