package io.vccvd.yang.query;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jaxen.Context;
import org.jaxen.ContextSupport;
import org.jaxen.JaxenException;
import org.jaxen.UnsupportedAxisException;
import org.jaxen.expr.DefaultNameStep;
import org.jaxen.expr.DefaultXPathFactory;
import org.jaxen.expr.Step;
import org.jaxen.expr.iter.IterableAxis;
import org.jaxen.saxpath.Axis;

/** Builds location steps whose node sets cannot outgrow the tree, and which pay for every node that they visit. */
final class BoundedSteps extends DefaultXPathFactory {
    /** The navigator charges for these. It cannot for the others, which Jaxen also walks to sort its results. */
    private static final Set<Integer> CHARGED =
            Set.of(Axis.CHILD, Axis.PARENT, Axis.DESCENDANT, Axis.DESCENDANT_OR_SELF);

    /** Jaxen's own keeps a node once for each way to it, so that every step can multiply the set. */
    @Override
    public Step createNameStep(int axis, String prefix, String localName) throws JaxenException {
        return new DefaultNameStep(getIterableAxis(axis), prefix, localName, createPredicateSet()) {
            @Override
            public List<?> evaluate(Context context) throws JaxenException {
                List<?> starts = context.getNodeSet();
                if (starts.size() <= 1 || axis == Axis.CHILD) {
                    return super.evaluate(context);
                }
                Set<Object> found = new LinkedHashSet<>();
                Context single = new Context(context.getContextSupport());
                for (Object start : starts) {
                    single.setNodeSet(List.of(start));
                    List<?> reached = super.evaluate(single);
                    found.addAll(reached);
                }
                return new ArrayList<>(found);
            }
        };
    }

    @Override
    protected IterableAxis getIterableAxis(int axis) throws JaxenException {
        IterableAxis plain = super.getIterableAxis(axis);
        return CHARGED.contains(axis) ? plain : new ChargedAxis(plain);
    }

    private static final class ChargedAxis extends IterableAxis {
        private final IterableAxis plain;

        ChargedAxis(IterableAxis plain) {
            super(plain.value());
            this.plain = plain;
        }

        @Override
        public Iterator<Object> iterator(Object start, ContextSupport support) throws UnsupportedAxisException {
            Iterator<?> nodes = plain.iterator(start, support);
            TreeNavigator navigator = (TreeNavigator) support.getNavigator();
            return new Iterator<>() {
                @Override
                public boolean hasNext() {
                    return nodes.hasNext();
                }

                @Override
                public Object next() {
                    navigator.spend(1);
                    return nodes.next();
                }
            };
        }
    }
}
