/** The harness of the fuzz tests, which the agent's tests share. */
@NullMarked
package io.vccvd.dataplane.fuzz;

import org.jspecify.annotations.NullMarked;
