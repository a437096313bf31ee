module.exports = { ROOT: require("node:path").resolve(__dirname, "..") };
