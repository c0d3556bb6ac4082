<script lang="ts">
  /** A long name is cut at its start, because hierarchical names differ at the end. */
  const { name }: { name: string } = $props();
</script>

<span class="name clipped" title={name}><bdi dir="ltr">{name}</bdi></span>

<style>
  span {
    display: block;
    direction: rtl;
    text-align: left;
  }
</style>
