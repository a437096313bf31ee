import { parentPort, workerData } from "node:worker_threads";
import { type ProjectPaths, projectSources } from "../../sources/project-sources";
import { LocalSearcher } from "../engines/calls/searcher";
import { RULES } from "../rules";
import type { Request } from "./search-threads";

const sources = projectSources(workerData as ProjectPaths);
const searcher = new LocalSearcher(sources, RULES);
// The tests are still running, so there is time for this now.
sources.files();

parentPort!.on("message", (request: Request) => {
  const work =
    "conclusion" in request
      ? searcher.conclude(request.conclusion)
      : searcher.search(request.assignment, request.thread);
  void work.then((answer) => parentPort!.postMessage(answer));
});
