/** The LOCAL context: jobs that run on this machine, in the submitting JVM or in their own. */
@NullMarked
package io.streamsbeam.context.local;

import org.jspecify.annotations.NullMarked;
