/** Why the gateway cannot start, in words for the user. */
export class GatewayError extends Error {
  override readonly name = "GatewayError";
}
