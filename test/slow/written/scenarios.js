// For either module system: it is given the plugin's members.
module.exports = function scenarios({ cofhe, ethers }) {
  for (const twin of ["", "Sound"]) {
    it(`Payroll${twin}`, async () => {
      const [boss, worker] = await ethers.getSigners();
      await ethers.deployContract("Club");
      const libraries = { Fees: await ethers.deployContract("Fees") };
      const logic = await ethers.deployContract(`Payroll${twin}`, [], { libraries });
      const data = logic.interface.encodeFunctionData("initialize", [boss.address]);
      const front = await ethers.deployContract("Front", [logic, data]);
      const payroll = (await cofhe.client(boss)).wrap(logic.attach(front.target));
      await payroll.setMotto("Not needed");
      await payroll.pay(worker, 4200n, 30n);
    });

    it(`Raffle${twin}`, async () => {
      const raffle = await ethers.deployContract(`Raffle${twin}`);
      await raffle.draw();
      const { value, signature } = await (await cofhe.client()).decryptForTx(await raffle.ticket());
      await raffle.claim(value, signature);
    });
  }

  it("Planted", async () => {
    const code = await ethers.provider.getCode(await ethers.deployContract("Planted"));
    const place = `0x${"12".repeat(20)}`;
    await ethers.provider.send("hardhat_setCode", [place, code]);
    await (await ethers.getContractAt("Planted", place)).compare(9);
  });
};
