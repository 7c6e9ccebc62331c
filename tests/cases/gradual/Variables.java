import tenure.qual.*;

class Leaf/*<owner>*/ {}

class Twig/*<owner, data>*/ {
    Leaf/*<this>*/ leaf;

    Twig() {}

    Twig(Leaf/*<this>*/ leaf) { this.leaf = leaf; }
}

interface Visitor/*<owner, data>*/ { Leaf/*<data>*/ visit(Leaf/*<data>*/ leaf); }

class Tree/*<owner>*/ {
    final Twig/*<this, world>*/ trunk = new Twig/*<this, world>*/();
    Twig/*<this, world>*/ branch;
    Leaf/*<this>*/ own;
    static Leaf/*<this>*/ noThis; //! error

    Leaf/*<twig>*/ leafOf(final Twig/*<this, world>*/ twig) { return twig.leaf; }

    Leaf/*<branch>*/ notFinal() { return null; } //! error

    void run(Twig/*<this, world>*/ first, Twig/*<this, world>*/ second, final Twig vague) {
        Leaf/*<trunk>*/ inTrunk = leafOf(trunk);
        trunk.leaf = new Leaf/*<trunk>*/();
        trunk.leaf = own; //! error
        first.leaf = first.leaf;
        first.leaf = second.leaf; //! error
        branch.leaf = branch.leaf; //! warning runtime-cast
        new Twig/*<trunk, this>*/();
        new Twig/*<this, trunk>*/(); //! error
        new Twig/*<vague, this>*/(); //! warning runtime-cast
        new Twig/*<this, ?>*/(); //! error
        new Twig/*<this, this>*/(own); //! error
        final Leaf/*<world>*/ itself = null, other = new Leaf/*<world>*/();
        final Leaf circle = new Leaf/*<circle>*/(); //! error
    }

    void lambdas(Leaf/*<world>*/ worlds) {
        Visitor/*<this, this>*/ keep = leaf -> own = leaf;
        Visitor/*<this, this>*/ mixed = leaf -> worlds; //! error
        Visitor vague = leaf -> leaf;
        Runnable reset = () -> own = new Leaf/*<this>*/();
        Visitor/*<this, this>*/ anonymous = new Visitor/*<this, this>*/() {
            Leaf/*<Tree.this>*/ last = own;

            public Leaf/*<Tree.this>*/ visit(Leaf/*<Tree.this>*/ leaf) { return last = leaf; }
        };
        new Visitor/*<this, this>*/() {
            public Leaf/*<world>*/ visit(Leaf/*<Tree.this>*/ leaf) { return worlds; } //! error
        };
    }

    @Where("o <= d")
    static Twig/*<o, d>*/ grow/*<o, d>*/() { return new Twig/*<o, d>*/(); }

    void grown() {
        branch = grow();
        Twig/*<world, this>*/ wrong = null; //! error
        grow/*<world, this>*/(); //! error
    }
}
