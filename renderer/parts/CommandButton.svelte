<script lang="ts">
  import type { Component } from 'svelte';
  import { type CommandId, COMMANDS } from '../../app/view/commands.ts';
  import { hintFor, isEnabled, runCommand } from '../commands.ts';

  interface Props {
    command: CommandId;
    icon: Component<{ size: number }>;
    isPressed?: boolean;
  }

  const { command, icon: Icon, isPressed }: Props = $props();
</script>

<button
  class="quiet icon"
  title={hintFor(command)}
  aria-label={COMMANDS[command].title}
  aria-pressed={isPressed}
  disabled={!isEnabled(command)}
  onclick={() => runCommand(command)}
>
  <Icon size={16} />
</button>
