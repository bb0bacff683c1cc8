package io.vccvd.agent.backup;

import io.vccvd.agent.snmp.usm.EngineFile;
import io.vccvd.agent.store.StoredState;
import java.util.List;
import java.util.regex.Pattern;

/** What of a state directory is in a backup, where in the archive it is, and how large it may be. */
final class Layout {
    static final String FOLDER = "vccvd-backup";

    /** Before the name of each file of the state directory. */
    static final String STATE = "state/";

    /** The SHA-256 of every other file, as sha256sum writes it. */
    static final String SUMS = "SHA256SUMS";

    static final String FORMAT = "format";
    static final String COMMITS = "commits";
    static final String HISTORY = "history";

    /** The files that are taken as they are at one moment. */
    static final List<String> FILES = List.of(
            FORMAT,
            EngineFile.NAME,
            StoredState.JOURNAL,
            "ssh_host_ed25519_key",
            "ssh_host_ed25519_key.pub",
            "ssh_host_ecdsa_key",
            "ssh_host_ecdsa_key.pub",
            "seed.sha256",
            "notified",
            "shelves");

    /** Each is a file or a folder. */
    static final List<String> TREES = List.of(COMMITS, HISTORY);

    static final int MOST_FILES = 250_000;
    static final long MOST_BYTES = 16L << 30;

    private static final long LARGE_FILE = 4L << 30;
    private static final long LIST_FILE = 64L << 20;
    private static final long SMALL_FILE = 64L << 10;

    /** Steps of printable ASCII without a backslash, none of which begins with a dot. */
    private static final Pattern BELOW_A_TREE = Pattern.compile("(/(?!\\.)[ -~&&[^/\\\\]]{1,255}){0,4}");

    private Layout() {}

    /** Whether a path, from the state directory, is one that a backup may hold. */
    static boolean holds(String name) {
        return FILES.contains(name) || isInTree(name);
    }

    static boolean isInTree(String name) {
        return TREES.stream()
                .anyMatch(tree -> name.startsWith(tree)
                        && BELOW_A_TREE.matcher(name.substring(tree.length())).matches());
    }

    /** The most bytes that an entry of the archive may have. */
    static long limitOf(String entry) {
        if (entry.equals(SUMS) || entry.equals(STATE + "notified") || entry.equals(STATE + "shelves")) {
            return LIST_FILE;
        }
        return entry.equals(STATE + StoredState.JOURNAL)
                        || (entry.startsWith(STATE) && isInTree(entry.substring(STATE.length())))
                ? LARGE_FILE
                : SMALL_FILE;
    }
}
