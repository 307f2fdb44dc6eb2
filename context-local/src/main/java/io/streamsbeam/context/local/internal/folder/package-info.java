/**
 * A job on this machine is a folder. The job's process writes it; any other process reads it, and
 * leaves requests in it.
 */
@NullMarked
package io.streamsbeam.context.local.internal.folder;

import org.jspecify.annotations.NullMarked;
