/** The jobs behind every API: uploads, builds, submission and restarts. */
@NullMarked
package io.streamsbeam.instance.internal.jobs;

import org.jspecify.annotations.NullMarked;
