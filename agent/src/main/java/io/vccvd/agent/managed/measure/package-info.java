/**
 * The results of measuring loss and delay all the time (RFC 6374): totals, quarter hours and histograms. Commits say what is
 * measured, the engine's thread adds the results, and any thread may read them. None of them waits for another.
 */
@NullMarked
package io.vccvd.agent.managed.measure;

import org.jspecify.annotations.NullMarked;
