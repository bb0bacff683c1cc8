package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.Selection;

/**
 * What both ends of a pseudowire have agreed on, by configuration or by signalling. Other terms are another connection.
 *
 * @param sendsControlWord differs from {@code receivesControlWord} only on L2TPv3, where each end asks for its own
 * @param statusSignalled whether a control protocol carries faults
 */
public record Terms(
        Setup.Fixed numbers,
        boolean receivesControlWord,
        boolean sendsControlWord,
        Capabilities sent,
        Capabilities received,
        boolean statusSignalled) {
    Selection selection() {
        Capabilities possible = numbers.isMpls() ? sent : sent.and(Capabilities.L2TP);
        return Selection.of(possible, received, receivesControlWord && sendsControlWord, statusSignalled);
    }
}
