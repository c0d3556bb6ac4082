import type { Preferences, ProjectView } from '../main/api/contract.ts';
import { call } from './api.ts';

export type Theme = NonNullable<Preferences['theme']>;

const RECENT_PROJECTS = 8;

/** What is remembered from one start to the next. The host keeps it. */
class Remembered {
  theme = $state<Theme>('dark');
  recent = $state.raw<NonNullable<Preferences['recent']>>([]);
  /** Counts the resets of the panels, each of which lays them out anew. */
  panelResets = $state(0);
  private panels: Record<string, string> = {};

  /** For PaneForge. */
  readonly panelStorage = {
    getItem: (name: string): string | null => this.panels[name] ?? null,
    setItem: (name: string, sizes: string): void => {
      if (this.panels[name] === sizes) return;
      this.panels[name] = sizes;
      this.save({ panels: this.panels });
    },
  };

  load({ theme, panels = {}, recent = [] }: Preferences): void {
    this.show(theme ?? (matchMedia('(prefers-color-scheme: light)').matches ? 'light' : 'dark'));
    this.panels = panels;
    this.recent = recent;
  }

  switchTheme(): void {
    this.show(this.theme === 'dark' ? 'light' : 'dark');
    this.save({ theme: this.theme });
  }

  resetPanels(): void {
    this.save({ panels: (this.panels = {}) });
    this.panelResets++;
  }

  noteOpened({ path, design }: ProjectView): void {
    const others = this.recent.filter((project) => project.path !== path);
    this.recent = [{ path, design, opened: new Date().toISOString() }, ...others].slice(0, RECENT_PROJECTS);
    this.save({ recent: this.recent });
  }

  private show(theme: Theme): void {
    document.documentElement.dataset.theme = this.theme = theme;
  }

  private save(changes: Preferences): void {
    // A host that does not answer is reported by the next thing that matters.
    call('savePreferences', changes).catch(() => {});
  }
}

export const preferences = new Remembered();
