/**
 * The JSON of jobs, which scripts read, folders store and the instance serves. Members may be added
 * but never changed. It is written by hand, since reflection would slow every job's start.
 */
@NullMarked
package io.streamsbeam.translator.internal.json;

import org.jspecify.annotations.NullMarked;
