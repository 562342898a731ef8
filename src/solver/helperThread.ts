import { workerData } from "node:worker_threads";
import { serveAsHelper } from "../linalg/parallel/helper";
import type { HelperData } from "../linalg/parallel/threads";

serveAsHelper(workerData as HelperData);
