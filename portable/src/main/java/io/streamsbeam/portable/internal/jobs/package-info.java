/** Beam's Job API and expansion service, by which any SDK submits a pipeline. */
@NullMarked
package io.streamsbeam.portable.internal.jobs;

import org.jspecify.annotations.NullMarked;
