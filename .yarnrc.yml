# Yarn 4 runs no script in a project that it did not install, and this one is installed by npm.
yarnPath: scripts/yarn.js
