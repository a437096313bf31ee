export interface MockSettings {
  logMocks: boolean;
  decryptDelay: number | "random";
  verifyInputs: boolean;
  securityZones: [number, number];
  retiredCalls: "allow" | "revert";
  shareRegistry: "0.7" | "1.0";
}

export const DEFAULT_SETTINGS: MockSettings = {
  logMocks: false,
  decryptDelay: "random",
  verifyInputs: true,
  securityZones: [0, 0],
  retiredCalls: "allow",
  shareRegistry: "1.0",
};
