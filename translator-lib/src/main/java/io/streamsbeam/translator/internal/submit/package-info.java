/** The way of a job from the runner or a bundle to a context, and into a JVM that runs it. */
@NullMarked
package io.streamsbeam.translator.internal.submit;

import org.jspecify.annotations.NullMarked;
