// The entry of a helper thread. Loading the analyses defines their tasks.
import { workerData } from "node:worker_threads";
import "../analyses/registry";
import { serveAsHelper } from "../linalg/parallel/helper";
import type { HelperData } from "../linalg/parallel/threads";

serveAsHelper(workerData as HelperData);
