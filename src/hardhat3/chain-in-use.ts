import { isObject } from "../protocol/records";
import type { Host } from "../runtime/host";

/** A matcher is given no connection, so it asks the one that the test used last, unless it is told another. */
export class ChainInUse {
  private readonly byProvider = new WeakMap<object, Host>();
  private latest?: Host;

  add(host: Host): "first" | "further" {
    const isFirst = this.latest === undefined;
    this.byProvider.set(host.provider, host);
    this.note(host);
    return isFirst ? "first" : "further";
  }

  note(host: Host): void {
    this.latest = host;
  }

  find(connection: unknown): Host {
    const provider = isObject(connection) ? connection.provider : undefined;
    return (isObject(provider) ? this.byProvider.get(provider) : undefined) ?? this.latest!;
  }
}
