package io.vccvd.agent.support;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.EntryList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Takes secrets out, twice over. The schema says which nodes are secret, and those are hidden whatever they hold. Their
 * values are then looked for in all other text, since a community's name or a description may repeat one.
 */
final class Secrets {
    static final String HIDDEN = "(secret)";

    /** A shorter value would be found in ordinary words and numbers, and the gaps would give it away. */
    private static final int SHORTEST = 6;

    private static final int OPENING_BITS = 24;

    /** The text between two tags. */
    private static final Pattern CONTENT = Pattern.compile("(?<=>)[^<]+");

    private final Set<String> values = new HashSet<>();
    private final SortedSet<Integer> lengths = new TreeSet<>();

    /** A hash of each value's first characters, so that the search costs the same for any number of values. */
    private final BitSet openings = new BitSet();

    Secrets() {
        // A mark is then replaced by itself, and not searched for a secret that is part of it.
        learn(HIDDEN);
    }

    /** Notes the secrets in a tree, for {@link #scrub}. */
    synchronized void learn(DataNode node) {
        switch (node) {
            case Container container -> container.children().forEach(this::learn);
            case EntryList list -> list.stream().forEach(this::learn);
            case DataNode.Leaf leaf when isSecret(leaf) && leaf.schema().isConfig() -> learn(leaf.value());
            case DataNode.LeafList leaves
            when isSecret(leaves) -> leaves.values().forEach(this::learn);
            default -> {}
        }
    }

    /** The rules of access control are kept from restricted users too, but are no credential, and a ticket may need them. */
    private static boolean isSecret(DataNode node) {
        return node.schema().isSecret() && !node.schema().module().name().equals("ietf-netconf-acm");
    }

    private void learn(String secret) {
        String inXml = secret.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
        String inQuotes = secret.replace("\\", "\\\\").replace("\"", "\\\"");
        for (String form : List.of(secret, inXml, inXml.replace("\"", "&quot;"), inQuotes)) {
            if (form.length() >= SHORTEST) {
                values.add(form);
                lengths.add(form.length());
                openings.set(opening(form, 0));
            }
        }
    }

    /** The tree with {@link #HIDDEN} for the value of each secret node. */
    static Container hide(Container tree) {
        return tree.map(child -> switch (child) {
            case Container container -> hide(container);
            case EntryList list -> list.view(entry -> Optional.of(hide(entry)));
            case DataNode.Leaf leaf when isSecret(leaf) -> new DataNode.Leaf(leaf.schema(), HIDDEN);
            case DataNode.LeafList leaves
            when isSecret(leaves) -> new DataNode.LeafList(leaves.schema(), List.of(HIDDEN));
            default -> child;
        });
    }

    /** The text with {@link #HIDDEN} for each secret that has been learnt. */
    synchronized String scrub(String text) {
        StringBuilder clean = new StringBuilder();
        int copied = 0;
        for (int at = 0; at + SHORTEST <= text.length(); at++) {
            int end = openings.get(opening(text, at)) ? at + longestAt(text, at) : at;
            if (end > Math.max(at, copied)) {
                if (at >= copied) {
                    clean.append(text, copied, at).append(HIDDEN);
                }
                copied = end;
            }
        }
        return copied == 0 ? text : clean.append(text, copied, text.length()).toString();
    }

    /** The same for XML that this program wrote. Its tags stay, since a gap in a known name would give a secret away. */
    String scrubXml(String xml) {
        return CONTENT.matcher(xml).replaceAll(text -> Matcher.quoteReplacement(scrub(text.group())));
    }

    private int longestAt(String text, int at) {
        for (int length : lengths.reversed()) {
            if (at + length <= text.length() && values.contains(text.substring(at, at + length))) {
                return length;
            }
        }
        return 0;
    }

    private static int opening(String text, int at) {
        int hash = 0;
        for (int i = at; i < at + SHORTEST; i++) {
            hash = (hash + text.charAt(i)) * 0x9E3779B1;
        }
        return hash >>> (Integer.SIZE - OPENING_BITS);
    }
}
