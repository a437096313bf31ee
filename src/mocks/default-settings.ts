export interface MockSettings {
  logMocks: boolean;
  decryptDelay: number | "random";
  verifyInputs: boolean;
  securityZones: [number, number];
}

export const DEFAULT_SETTINGS: MockSettings = {
  logMocks: false,
  decryptDelay: "random",
  verifyInputs: true,
  securityZones: [0, 0],
};
