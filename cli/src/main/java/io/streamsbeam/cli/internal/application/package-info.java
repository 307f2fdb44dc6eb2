/** Loads an application's jar, runs its {@code main}, and explains what goes wrong with either. */
@NullMarked
package io.streamsbeam.cli.internal.application;

import org.jspecify.annotations.NullMarked;
