import { readdirSync, statSync } from "node:fs";
import path from "node:path";
import { CofheError } from "../../protocol/cofhe-error";
import { messageOf, printable, quote } from "../../protocol/text";

/** Whether this Hardhat would run the file, if it were among the project's tests. */
export type IsTest = (file: string) => boolean;

const SCRIPT = /\.[cm]?[jt]sx?$/i;

/** The files that the user named, with each folder replaced by its tests. None stands for all, as it does to Hardhat. */
export function findTestFiles(names: string[], root: string, isTest: IsTest): string[] {
  // The project's own folder has scripts too, which must not run as tests.
  const isRoot = (name: string): boolean => path.resolve(name) === root;
  const files = names.filter((name) => !isRoot(name)).flatMap((name) => filesNamed(name, isTest));
  return names.some(isRoot) ? [] : [...new Set(files)];
}

/** Whether these names leave out no test. */
export function namesAllTests(names: string[], root: string, testFolders: string[]): boolean {
  const isNamed = (folder: string): boolean =>
    names.some((name) => path.join(folder, path.sep).startsWith(path.join(path.resolve(name), path.sep)));
  return names.length === 0 || isNamed(root) || (testFolders.length > 0 && testFolders.every(isNamed));
}

function filesNamed(name: string, isTest: IsTest): string[] {
  const file = path.resolve(name);
  let fault: string;
  try {
    const found = statSync(file, { throwIfNoEntry: false });
    if (found?.isDirectory()) {
      const files = filesIn(file).filter(isTest);
      if (files.length > 0) return files;
      fault = "is a folder with no test file in it";
    } else if (found !== undefined) {
      if (SCRIPT.test(file) || isTest(file)) return [file];
      fault = "is not a test file";
    } else {
      // Hardhat 2 loads a test with `require`, which adds the extension.
      const whole = [`${file}.js`, `${file}.ts`].find((each) => statSync(each, { throwIfNoEntry: false })?.isFile());
      if (whole !== undefined) return [whole];
      fault = "does not exist";
    }
  } catch (error) {
    fault = `cannot be read (${printable(messageOf(error))})`;
  }
  throw new CofheError(
    "InvalidArguments",
    `${quote(name)} ${fault}. Name test files or their folders, or nothing to run all the tests.`,
  );
}

function filesIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => name !== "node_modules")
    .sort()
    .flatMap((name) => {
      const file = path.join(folder, name);
      const found = statSync(file, { throwIfNoEntry: false });
      return found?.isDirectory() ? filesIn(file) : found ? [file] : [];
    });
}
