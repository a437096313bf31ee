import { contains, innermost, type SourceFile } from "../../sources/source-file";
import type { Write } from "../../sources/writes";
import { type Place, type Recording, type Store, typeNameOf } from "../recording/recording";
import { writeSite } from "../site";
import { describeValue, type Rule } from "./rule";

export const storedWithoutAccess: Rule = (recording, nameOf) =>
  recording.stores.flatMap((store) => {
    if (store.isUsable || awaitsOnlyItsDecryption(store, recording)) return [];
    const { handle, place } = store;
    const site = writeSite(place);
    if (isOnlyAnId(site?.write, place)) return [];

    const subjects =
      site?.write === undefined || site.inside ? [] : subjectsOf(site.write, site.source, typeNameOf(handle));
    const message =
      `${nameOf(place.address)} stores ${describeValue(recording, handle)}` +
      `${subjects.length === 1 ? ` in \`${subjects[0]}\`` : ""} with no lasting access to it. ` +
      "In any later transaction, computing on it or granting it reverts.";
    const fix = (subjects.length > 0 ? subjects : ["value"]).map((subject) => `FHE.allowThis(${subject});`).join(" ");
    return [{ rule: "stored-without-access", site, handle, message, fix }];
  });

/** The expressions that name what a write stored of this type, as far as they can be repeated after it. */
function subjectsOf({ encrypted, isPush }: Write, source: SourceFile, type: string): string[] {
  return encrypted
    .filter((part) => part.type === type)
    .map(({ target, path }) => {
      const text = source.excerpt(target);
      return (isPush ? `${text}[${text}.length - 1]` : text) + path;
    })
    .filter((subject) => !/\+\+|--|\.push\(/.test(subject));
}

/** Reading a decryption's result needs no access. A value that took the place of its own operand needs more. */
function awaitsOnlyItsDecryption({ handle, replaced }: Store, { grants, operations }: Recording): boolean {
  return (
    grants.some((grant) => grant.kind === "decrypt" && grant.handle === handle) &&
    !operations.some(({ operands }) => operands.includes(replaced))
  );
}

/** Stored as a plain word, which neither the contract nor the library that stores it makes an encrypted value again. */
function isOnlyAnId(write: Write | undefined, { code, stack }: Place): boolean {
  if (write === undefined || write.encrypted.length > 0) return false;
  const { source } = stack.at(-1)!;
  const writer = innermost(source.outline.contracts, write) ?? { start: 0, end: Infinity };
  return ![...code!.contract.declarations, { ...writer, source }].some((scope) =>
    scope.source.outline.wraps.some(
      (wrap) => contains(scope, wrap) && (wrap.variable === undefined || write.variables.includes(wrap.variable)),
    ),
  );
}
