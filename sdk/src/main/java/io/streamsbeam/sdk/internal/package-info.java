/** Shared by the runner's modules, and not for applications: anything here may change. */
@NullMarked
package io.streamsbeam.sdk.internal;

import org.jspecify.annotations.NullMarked;
