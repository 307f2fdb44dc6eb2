/** Starts the loads as whole processes, checks that their results agree, and prints tables. */
@NullMarked
package io.streamsbeam.tests.benchmark.driver;

import org.jspecify.annotations.NullMarked;
