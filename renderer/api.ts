import type { Answers, CallName, CallRequest, Failure, JobCall, JobEvent, JobName } from '../main/api/contract.ts';
import type { JobTicket, Outcome, Progress } from '../main/api/contract.ts';

class Refusal extends Error {
  readonly failure: Failure;

  constructor(failure: Failure) {
    super(failure.message);
    this.failure = failure;
  }
}

const NO_ANSWER = 'Slackline does not answer. If it was stopped, start it again: every revision is already saved.';

export const failureOf = (error: unknown): Failure =>
  error instanceof Refusal ? error.failure : { message: error instanceof Error ? error.message : String(error) };

/** Addresses are relative, which keeps the browser host's token in front of them. */
async function request(address: string, init?: RequestInit): Promise<Response> {
  const response = await fetch(`api/${address}`, init).catch(() => null);
  if (!response) throw new Error(NO_ANSWER);
  if (!response.ok) throw new Refusal(await response.json());
  return response;
}

const post = (address: string, body: unknown): Promise<Response> =>
  request(address, { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) });

export async function call<Name extends CallName>(name: Name, body: CallRequest<Name>): Promise<Answers[Name]> {
  const response = await post(`call/${name}`, body);
  const isBinary = response.headers.get('content-type') === 'application/octet-stream';
  return isBinary ? (response.arrayBuffer() as Promise<Answers[Name]>) : response.json();
}

export const startJob = async <Name extends JobName>(name: Name, body: JobCall<Name>): Promise<JobTicket> =>
  (await post(`jobs/${name}`, body)).json();

export async function followJob<Result>(
  job: number,
  onProgress: (progress: Progress) => void,
): Promise<Outcome<Result>> {
  const reader = (await request(`jobs/${job}/events`)).body?.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = '';
  for (;;) {
    const chunk = await reader?.read().catch(() => null);
    if (!chunk?.value) throw new Error(NO_ANSWER);
    const lines = (unfinished + chunk.value).split('\n');
    unfinished = lines.pop() ?? '';
    for (const line of lines) {
      const event: JobEvent<Result> = JSON.parse(line);
      if (event.state !== 'running') return event;
      onProgress(event.progress);
    }
  }
}

/** Returns the path of the file's copy on the host. */
export async function upload(file: File): Promise<string> {
  const response = await request(`uploads?name=${encodeURIComponent(file.name)}`, { method: 'PUT', body: file });
  return (await response.json()).path;
}

/** Returns the folder on the host that the files' paths start from. */
export async function uploadFolder(files: { path: string; file: File }[]): Promise<string> {
  let into: string | undefined;
  for (const { path, file } of files) {
    const query = new URLSearchParams({ path, ...(into && { into }) });
    into = (await (await request(`uploads?${query}`, { method: 'PUT', body: file })).json()).folder;
  }
  return into ?? '';
}

export function download(path: string): void {
  const link = document.createElement('a');
  link.href = `api/downloads?path=${encodeURIComponent(path)}`;
  link.download = '';
  link.click();
}
