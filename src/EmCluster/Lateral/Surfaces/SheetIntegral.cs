using System.Buffers;
using System.Runtime.CompilerServices;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Surfaces;

/// <summary>
/// Integrates height × source's field × receiver's response in one walk down a quadtree. A box a size or more from the source and
/// from a receiver radiates to it as dipoles at its nodes, so each receiver needs some 25 boxes of each size. The source's
/// field passes down the tree as a polynomial; the moments of boxes near the source pass up it. It belongs to one thread.
/// </summary>
internal sealed class SheetIntegral
{
    private readonly DipoleSheet sheet;
    private readonly SurveyPoints points;
    private readonly BoxRule rule;
    private readonly ReliefWeights weights;
    private readonly PatchRule patches;
    private readonly CancellationToken cancel;
    private readonly DipoleSet dipoles = new();
    private readonly double[] offsetsX;
    private readonly double[] offsetsY;

    private SheetIntegral(DipoleSheet sheet, SurveyPoints points, CancellationToken cancel)
    {
        (this.sheet, this.points, this.cancel, rule) = (sheet, points, cancel, new(sheet.Order));
        (weights, patches) = (new(sheet.Relief, rule), new(sheet.Relief, sheet.PatchOrder));
        (offsetsX, offsetsY) = (new double[rule.Count + ComplexVector.Lanes], new double[rule.Count + ComplexVector.Lanes]);
    }

    /// <summary>Adds the sheet's anomaly, in map axes, to each of the readings of one source.</summary>
    public static void Add(DipoleSheet sheet, Source source, SurveyPoints points, Span<Field> anomalies, CancellationToken cancel)
    {
        var integral = new SheetIntegral(sheet, points, cancel);
        var top = new Level(integral.rule.Count);
        Array.Fill(top.Field, source is PlaneWave wave ? sheet.PlaneWave(wave) : default);
        top.Near.AddRange(points.Emitters);
        top.Waiting.AddRange(points.Targets);
        integral.Visit(sheet.Root, 0, top, feedsParent: false);
        integral.AddRibbon();
        foreach (var target in points.Targets)
        {
            anomalies[target.Reading] += (target.Weights * target.Sum).ToField().FromFrame(sheet.Relief.Axis);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(Box box, int quadrant, Level parent, bool feedsParent)
    {
        cancel.ThrowIfCancellationRequested();
        if (!sheet.Relief.Overlaps(box.Block.Area))
        {
            return;
        }

        var level = parent.Below ??= new(rule.Count);
        rule.Interpolate(parent.Field, quadrant, level.Field);
        var isRough = SortEmitters(box, parent, level);
        SortTargets(box, isRough, parent, level);
        var isWanted = feedsParent || level.Served.Count > 0;
        level.Kinds = sheet.Kinds;
        if (isWanted)
        {
            StartMoments(box, isRough, level);
        }

        for (var child = 0; child < 4 && (level.Waiting.Count > 0 || (isRough && isWanted)); child++)
        {
            Visit(box.Child(child), child, level, isRough && isWanted);
        }

        if (level.Served.Count > 0 && (isRough || sheet.Relief.Overlaps(box.Area)))
        {
            Radiate(box, level);
        }

        if (feedsParent)
        {
            rule.AddToParent(level.Moments, quadrant, parent.Moments);
            parent.Kinds |= level.Kinds;
        }
    }

    /// <summary>Takes remote emitters into the box's field, and says whether any other is too near for its nodes to integrate.</summary>
    private bool SortEmitters(Box box, Level parent, Level level)
    {
        var isRough = box.Size > sheet.LargestBox;
        level.Near.Clear();
        level.Within.Clear();
        foreach (var emitter in parent.Near)
        {
            var separation = emitter.Site.Separation(box);
            if (emitter.Site.HasInPatch(box))
            {
                if (box.Holds(emitter.Site.At))
                {
                    level.Within.Add(emitter);
                }
            }
            else if (separation >= sheet.Remote * sheet.Remote && 2 * box.Size <= sheet.LargestBox)
            {
                AddField(emitter, box, level.Field);
            }
            else
            {
                level.Near.Add(emitter);
                isRough |= separation < 1;
            }
        }

        return isRough;
    }

    private void SortTargets(Box box, bool isRough, Level parent, Level level)
    {
        var least = box.Size > sheet.LargestBox ? double.PositiveInfinity : isRough ? sheet.Remote * sheet.Remote : 1;
        level.Served.Clear();
        level.Waiting.Clear();
        foreach (var target in parent.Waiting)
        {
            if (!target.Site.HasInPatch(box))
            {
                (target.Site.Separation(box) >= least ? level.Served : level.Waiting).Add(target);
            }
            else if (box.Holds(target.Site.At))
            {
                target.Sum += Patch(target, box, level.Field) + LocalTerms(target, box, level.Field);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddField(Emitter emitter, Box box, Sextet[] field)
    {
        var nodes = rule.Gauss.Nodes;
        var (half, x, y) = (box.Size / 2, box.X - emitter.Site.At.X, box.Y - emitter.Site.At.Y);
        for (var (j, node) = (0, 0); j < nodes.Length; j++)
        {
            for (var i = 0; i < nodes.Length; i++, node++)
            {
                (offsetsX[node], offsetsY[node]) = (x + half * (1 + nodes[i]), y + half * (1 + nodes[j]));
            }
        }

        emitter.AddFields(offsetsX, offsetsY, field);
    }

    /// <summary>The box's moments, but for those that a rough box has from its children.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StartMoments(Box box, bool isRough, Level level)
    {
        var moments = level.Moments;
        if (isRough || !sheet.Relief.Overlaps(box.Area))
        {
            Array.Clear(moments);
        }
        else
        {
            level.Field.CopyTo(moments, 0);
            foreach (var emitter in level.Near)
            {
                AddField(emitter, box, moments);
            }

            Span<double> heights = stackalloc double[moments.Length];
            weights.Fill(box, heights);
            for (var node = 0; node < moments.Length; node++)
            {
                moments[node] = heights[node] * (sheet.Contrasts * moments[node]);
            }
        }

        foreach (var emitter in level.Within)
        {
            AddPatch(emitter, box, moments);
            level.Kinds = Kinds.All;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Radiate(Box box, Level level)
    {
        var nodes = rule.Gauss.Nodes;
        dipoles.Clear();
        for (var j = 0; j < nodes.Length; j++)
        {
            for (var i = 0; i < nodes.Length; i++)
            {
                dipoles.Add(box.Size / 2 * (1 + nodes[i]), box.Size / 2 * (1 + nodes[j]), level.Moments[dipoles.Count]);
            }
        }

        foreach (var target in level.Served)
        {
            var at = target.Site.At;
            target.Sum += target.Radiator.Field(dipoles, at.X - box.X, at.Y - box.Y, level.Kinds);
        }
    }

    /// <summary>The moments of the nine boxes round an emitter, and its local terms, as moments of the middle one.</summary>
    private void AddPatch(Emitter emitter, Box box, Sextet[] moments)
    {
        var (at, perMetre) = (emitter.Site.At, 2 / box.Size);
        var (u, v) = box.Local(at);
        var (nodes, padding) = (patches.Nodes(box, at), new double[ComplexVector.Lanes]);
        var fields = ArrayPool<Sextet>.Shared.Rent(nodes.Count);
        Array.Clear(fields, 0, nodes.Count);
        emitter.AddFields([.. nodes.Select(node => node.Dx), .. padding], [.. nodes.Select(node => node.Dy), .. padding], fields.AsSpan(0, nodes.Count));
        foreach (var (i, node) in nodes.Index())
        {
            rule.Spread(node.Weight * (sheet.Contrasts * fields[i]), u + node.Dx * perMetre, v + node.Dy * perMetre, moments);
        }

        ArrayPool<Sextet>.Shared.Return(fields);
        foreach (var (element, _) in emitter.Parts)
        {
            var terms = sheet.Local.Of(element, sheet.Relief.Height(at), sheet.Relief.Slope(at), emitter.Site.Lift);
            rule.Spread(Sextet.Of(terms.Value), u, v, moments);
            rule.Spread(perMetre * Sextet.Of(terms.AlongX), u, v, moments, Derivative.AlongX);
            rule.Spread(perMetre * Sextet.Of(terms.AlongY), u, v, moments, Derivative.AlongY);
        }
    }

    /// <summary>What the nine boxes round a target add to it.</summary>
    private Sextet Patch(Target target, Box box, Sextet[] field)
    {
        var (u, v) = box.Local(target.Site.At);
        dipoles.Clear();
        foreach (var node in patches.Nodes(box, target.Site.At))
        {
            var here = rule.Read(field, u + 2 * node.Dx / box.Size, v + 2 * node.Dy / box.Size);
            dipoles.Add(node.Dx, node.Dy, node.Weight * (sheet.Contrasts * here));
        }

        return target.Radiator.Field(dipoles, 0, 0, sheet.Kinds);
    }

    private Sextet LocalTerms(Target target, Box box, Sextet[] field)
    {
        var (at, slope) = (target.Site.At, sheet.Relief.Slope(target.Site.At));
        var (u, v) = box.Local(at);
        var flat = new Multipole(
            rule.Read(field, u, v).Components,
            (2 / box.Size * rule.Read(field, u, v, Derivative.AlongX)).Components,
            (2 / box.Size * rule.Read(field, u, v, Derivative.AlongY)).Components);

        // A wire that follows the ground tilts, and picks up some of Ez.
        var tilt = target.FollowsGround ? slope : default(Point);
        return Sextet.Of(sheet.Local.AtReceiver(flat, sheet.Relief.Height(at), slope, target.Site.Lift))
            + Sextet.Of(-tilt.X * flat.Value[2], -tilt.Y * flat.Value[2], 0, 0, 0, 0);
    }

    private void AddRibbon()
    {
        foreach (var (z, ribbon) in points.Ribbon)
        {
            foreach (var targets in points.Targets.GroupBy(target => target.Site.At.Z))
            {
                var radiator = sheet.Radiator(z, targets.Key);
                foreach (var target in targets)
                {
                    target.Sum += radiator.Field(ribbon, target.Site.At.X, target.Site.At.Y, Kinds.All);
                }
            }
        }
    }

    /// <summary>The working space of the box that is being visited at one depth of the tree.</summary>
    private sealed class Level(int nodes)
    {
        /// <summary>The field at the nodes of all emitters but the near ones.</summary>
        public Sextet[] Field { get; } = new Sextet[nodes];

        public Sextet[] Moments { get; } = new Sextet[nodes];

        public Kinds Kinds { get; set; }

        public List<Emitter> Near { get; } = [];

        /// <summary>The emitters in whose patch the box is the middle one.</summary>
        public List<Emitter> Within { get; } = [];

        /// <summary>The targets to which the box radiates as a whole.</summary>
        public List<Target> Served { get; } = [];

        /// <summary>The targets that need its children.</summary>
        public List<Target> Waiting { get; } = [];

        public Level? Below { get; set; }
    }
}
