/** An ordinary Beam application, into a copy of whose jar the tool puts a script's statements. */
@NullMarked
package io.streamsbeam.sql.internal;

import org.jspecify.annotations.NullMarked;
