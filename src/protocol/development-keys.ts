// Public knowledge: the published clients sign with these keys in mock mode.
export const INPUT_SIGNER_KEY = "0x6c8d7f768a6bb4aafe85e8a2f5a9680355239c7e14646ed62b044e39de154512";
export const DECRYPT_RESULT_SIGNER_KEY = "0x59c6995e998f97a5a0044966f0945389dc9e86dae88c7a8412f4603b6b78690d";
