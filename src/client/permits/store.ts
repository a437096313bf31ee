import { CofheError } from "../../protocol/cofhe-error";
import { isAcp, type PermitTerms } from "../../protocol/permission";
import { isObject } from "../../protocol/records";
import type { Permit } from "./permit";

/** Where a client keeps its permits, private sealing keys included. `localStorage` fits as it is. */
export interface PermitStorage {
  getItem(key: string): string | null | undefined;
  setItem(key: string, value: string): void;
}

export interface StoredPermits {
  permits: Permit[];
  active?: string;
  /** The permit that the client signed by itself, and so may renew by itself. */
  automatic?: string;
  /** Each id given to a revocable permit. It outlasts the permit, of which a recipient may hold a copy. */
  revokerIds?: number[];
}

/** Version 2 may hold ACPs. A store without any stays at version 1, which earlier releases open too. */
const FORMAT_VERSIONS: unknown[] = [1, 2];

export function memoryStorage(): PermitStorage {
  const items = new Map<string, string>();
  return { getItem: (key) => items.get(key), setItem: (key, value) => void items.set(key, value) };
}

export function defaultStorage(): PermitStorage {
  // Through `window`, because recent Node has a global localStorage that warns when touched.
  return (globalThis as { window?: { localStorage?: PermitStorage } }).window?.localStorage ?? memoryStorage();
}

/** One account's permits for one chain and ACL. It reads the storage each time, so tabs and clients can share it. */
export class PermitStore {
  private readonly key: string;

  constructor(
    private readonly storage: PermitStorage,
    { chainId, acl, account }: { chainId: number; acl: string; account: string },
  ) {
    this.key = `cofhe-permits:${chainId}:${acl}:${account}`;
  }

  read(): StoredPermits {
    const text = this.storage.getItem(this.key);
    if (text === null || text === undefined) return { permits: [] };
    let stored: unknown;
    try {
      stored = JSON.parse(text);
    } catch {
      throw this.unreadable("is not JSON");
    }
    if (!isObject(stored) || !FORMAT_VERSIONS.includes(stored.version))
      throw this.unreadable("is not of version 1 or 2");
    if (!Array.isArray(stored.permits) || !stored.permits.every(isObject))
      throw this.unreadable('has no "permits" list');
    if (stored.revokerIds !== undefined && !Array.isArray(stored.revokerIds))
      throw this.unreadable('has "revokerIds" that are no list');
    return stored as unknown as StoredPermits;
  }

  update(change: (stored: StoredPermits) => Partial<StoredPermits>): void {
    const stored = this.read();
    const changed = { version: 1, ...stored, ...change(stored) };
    this.storage.setItem(this.key, JSON.stringify({ ...changed, version: changed.permits.some(isAcp) ? 2 : 1 }));
  }

  /** The revoker ids that this account's permits have, or had. */
  usedRevokerIds(): Set<PermitTerms["validatorId"]> {
    const { permits, revokerIds = [] } = this.read();
    return new Set([...revokerIds, ...permits.map(({ validatorId }) => validatorId)]);
  }

  /** Takes an id for a permit that is yet to be signed, so that no other client picks it meanwhile. */
  reserveRevokerId(id: number): void {
    this.update(({ revokerIds = [] }) => ({ revokerIds: [...revokerIds, id] }));
  }

  private unreadable(fault: string): CofheError {
    return new CofheError(
      "InvalidPermit",
      `the stored item "${this.key}" ${fault}. It is left as it is; remove it to start anew.`,
    );
  }
}
