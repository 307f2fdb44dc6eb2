package io.streamsbeam.plan.internal;

import org.apache.beam.model.pipeline.v1.RunnerApi;

/**
 * A translated job.
 *
 * @param pipeline Beam's portable pipeline, with reads as primitives and nothing else replaced
 */
public record JobGraph(RunnerApi.Pipeline pipeline, Plan plan) {}
