/** The DoFn behind {@code Topic.Publish} and the source behind {@code Topic.Subscribe}. */
@NullMarked
package io.streamsbeam.sdk.internal.topic.steps;

import org.jspecify.annotations.NullMarked;
