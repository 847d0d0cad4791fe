// The page's first script. It starts the server, which then gets ready while the editor is still being loaded.
import { byId } from './dom';

/** The worker's script, which the build puts in. */
declare const WORKER: string;

declare global {
  /** Returns a worker with a new server, and has the one for the first call ready. */
  var takeWorker: () => Worker;
}

const script = URL.createObjectURL(new Blob([WORKER], { type: 'text/javascript' }));

function startWorker(): Worker {
  const worker = new Worker(script);
  worker.postMessage(byId('server', HTMLScriptElement).text);
  return worker;
}

const ready: Worker[] = [];
window.takeWorker = () => ready.pop() ?? startWorker();
ready.push(startWorker());
