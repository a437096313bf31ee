process.on("exit", () => console.log(`peak memory: ${process.resourceUsage().maxRSS / 1024}`));
