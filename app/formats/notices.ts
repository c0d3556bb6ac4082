import type { Notice } from '../common/errors.ts';
import { lineAt, type SourceFile } from './source.ts';

/** A file, and where it is known an offset into it. */
export interface Place {
  file: SourceFile;
  from?: number;
}

const EXAMPLES = 5;

/** Collects the import report. Notices with the same words become one line that lists their subjects. */
export class NoticeLog {
  private readonly groups = new Map<string, { notice: Notice; subjects: string[]; count: number }>();

  warn(place: Place | null, message: string, subject?: string): void {
    this.add('warning', place, message, subject);
  }

  inform(place: Place | null, message: string, subject?: string): void {
    this.add('info', place, message, subject);
  }

  list(): Notice[] {
    return [...this.groups.values()].map(({ notice, subjects, count }) => {
      const listed = count > 0 ? `: ${subjects.join(', ')}` : '';
      const more = count > subjects.length ? ` and ${count - subjects.length} more` : '';
      return { ...notice, message: `${notice.message}${listed}${more}.` };
    });
  }

  private add(severity: Notice['severity'], place: Place | null, message: string, subject?: string): void {
    const file = place?.file.name ?? '';
    const key = `${file}\n${message}`;
    let group = this.groups.get(key);
    if (!group) {
      const line = place?.from === undefined ? 0 : lineAt(place.file, place.from);
      this.groups.set(key, (group = { notice: { severity, file, line, message }, subjects: [], count: 0 }));
    }
    if (subject === undefined || group.subjects.includes(subject)) return;
    if (group.count++ < EXAMPLES) group.subjects.push(subject);
  }
}
