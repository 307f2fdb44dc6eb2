/** Starts a job from its folder's bundle in a JVM of its own, attached or detached. */
@NullMarked
package io.streamsbeam.context.local.internal.launch;

import org.jspecify.annotations.NullMarked;
