import { CofheError } from "../../protocol/cofhe-error";
import type { Provider } from "../rpc";
import { hasMocks } from "./settings";

export async function requireMocks(provider: Provider): Promise<void> {
  if (await hasMocks(provider)) return;
  throw new CofheError(
    "NoMocks",
    "this network has no CoFHE mocks. On a development chain, install them with " +
      "`npx hardhat task:cofhe-mocks:deploy --network <name>`. On a live one, use @cofhe/sdk.",
  );
}
