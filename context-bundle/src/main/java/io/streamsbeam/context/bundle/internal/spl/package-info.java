/**
 * What IBM Streams needs in order to run a bundle: an SPL application whose one operator hosts it,
 * the archive from which Streams builds that, and the job's metrics in the form that Streams keeps.
 * Not an API: what is public here serves the remote contexts and the instance.
 */
@NullMarked
package io.streamsbeam.context.bundle.internal.spl;

import org.jspecify.annotations.NullMarked;
