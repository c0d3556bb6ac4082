import { NetworkBuilder } from '../../design/clock/builder.ts';
import type { SinkSet } from '../../design/clock/sink-set.ts';
import { embed } from './embedding.ts';
import type { MergeForest } from './merge-forest.ts';

/** A builder that holds the embedded tree over the set's own sinks. */
export function treeBuilder(set: SinkSet, forest: MergeForest, layer: number): NetworkBuilder {
  const builder = new NetworkBuilder(set);
  for (const node of embed(builder, forest, { leaves: set.sinks, source: set.source, layer })) {
    builder.sinkNode.push(node);
  }
  return builder;
}
