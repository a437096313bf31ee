import type { Question } from "../../model/question";

/** Up to here, each history is searched for itself. */
const SEARCHED_ALONE = 100;

/**
 * Groups the questions, the shortest first. A thousand deposits are a thousand questions, but the history of the last
 * holds all the others, so one search can serve them all. That question is the first of its group.
 */
export function nested(questions: Question[]): Question[][] {
  const groups: Question[][] = [];
  const hosts: Array<{ ages: Map<bigint, number>; group: Question[] }> = [];
  for (const question of questions.toSorted((a, b) => a.steps.length - b.steps.length).reverse()) {
    const { steps, pins } = question;
    const isLong = steps.length > SEARCHED_ALONE;
    const host = (isLong ? hosts : []).find(
      ({ ages, group }) =>
        // What was decrypted later was still free then.
        group[0].pins.length === pins.length && steps.every(({ handle, age }) => ages.get(handle) === age),
    );
    if (host !== undefined) host.group.push(question);
    else {
      groups.push([question]);
      if (isLong) hosts.push({ ages: new Map(steps.map(({ handle, age }) => [handle, age])), group: groups.at(-1)! });
    }
  }
  return groups.reverse();
}
