/** Finds jobs: in this machine's folders, where those say they went, or where options point. */
@NullMarked
package io.streamsbeam.cli.internal.jobs.find;

import org.jspecify.annotations.NullMarked;
