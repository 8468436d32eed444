using System.Numerics;
using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Sheets;

/// <summary>The total fields from one mesh, each with the error of the iteration, and what they cost.</summary>
internal sealed record SheetSolution(FieldEstimate[] Fields, int NodesX, int NodesY, int Products);

/// <summary>One source's fields over a sheet with patches, on finer and finer meshes until two in a row agree to the tolerance.</summary>
internal sealed class SheetSolver
{
    private const int MostLevels = 9;
    private const int MostProducts = 1500;
    private const double SmallShare = 0.03;

    private readonly SheetMap map;
    private readonly Source source;
    private readonly Receiver[] receivers;
    private readonly double frequency;
    private readonly double tolerance;
    private readonly SourceFootprint footprint;
    private readonly Lazy<SheetLayout> layout;
    private readonly LayerStack layers;
    private readonly IncidentField incident;
    private readonly FlatSolver flatSolver;
    private readonly FlatField[] flat;
    private readonly bool[] isOnEdge;
    private readonly CancellationToken cancel;

    public SheetSolver(EarthModel earth, Reading[] readings, double frequency, double tolerance, CancellationToken cancel)
    {
        (map, source) = (SheetMap.Of(earth.Sheet!), readings[0].Source);
        receivers = Array.ConvertAll(readings, reading => reading.Receiver);
        (this.frequency, this.tolerance, this.cancel) = (frequency, tolerance, cancel);
        (footprint, layers) = (new(source, map), new(earth with { Sheet = null }, frequency));
        layout = new(() => new(earth, footprint, readings, frequency, tolerance));
        var (conductance, resistance) = footprint.Background;
        var uniform = earth with { Sheet = new() { Conductance = conductance, Resistance = resistance } };
        incident = new(uniform, source, receivers, frequency, tolerance, cancel);
        (flatSolver, flat) = (new(uniform, readings, tolerance / 100), new FlatField[readings.Length]);
        flatSolver.Solve(frequency, flat, cancel);
        isOnEdge = Array.ConvertAll(receivers, receiver => map.IsOnEdge(receiver.Location.OnFlatEarth));
    }

    /// <summary>The total fields. The error of each is its change from the mesh before, and has no bound on an edge.</summary>
    public FieldEstimate[] Solve()
    {
        if (map.Edges.Length == 0)
        {
            return Array.ConvertAll(flat, field => new FieldEstimate(field.Value, field.Error));
        }

        var level = layout.Value.FirstLevel;
        var best = Solve(new Fineness(level))!.Fields;
        while (++level < MostLevels && Solve(new Fineness(level)) is { } finer)
        {
            best = [.. finer.Fields.Zip(best, (fine, old) => fine with { Error = fine.Error + FieldSize.Of(fine.Value - old.Value) })];
            if (Meets(best, tolerance) || finer.Products >= MostProducts)
            {
                break;
            }
        }

        var unbounded = new FieldSize(double.PositiveInfinity, double.PositiveInfinity);
        return [.. best.Select((field, i) => isOnEdge[i] ? field with { Error = unbounded } : field)];
    }

    /// <summary>The fields on one mesh; null if it would be too large.</summary>
    public SheetSolution? Solve(Fineness fineness)
    {
        var (x, y) = layout.Value.Elements(fineness);
        var (nodesX, nodesY) = (x.Sum(element => element.Degree), y.Sum(element => element.Degree));
        if (!fineness.MustFit && Math.Max(nodesX, nodesY) > Fineness.MostNodes)
        {
            return null;
        }

        var mesh = new SheetMesh(new(x, cancel), new(y, cancel));
        var equation = new SheetEquation(map, mesh, layers);
        var readout = new SheetReadout(mesh, equation.Earth, receivers);
        var currents = footprint.IsImpressed ? Impress(mesh, equation) : null;
        var known = currents is null ? Background(mesh, readout) : new FieldEstimate[receivers.Length];
        var gmres = new Gmres(equation.Apply, currents is null ? Scatter(mesh, equation) : equation.Driven(currents));
        var modes = new ComplexVector[3 * mesh.Plane];
        var fields = Iterate(gmres, equation.Condition, solution =>
        {
            equation.Modes(solution, currents, modes);
            return readout.Read(modes, cancel);
        }, known);
        return new(fields, nodesX, nodesY, gmres.Products);
    }

    /// <summary>Iterates until a tenfold fall of the residual hardly moves the fields at the receivers.</summary>
    private FieldEstimate[] Iterate(Gmres gmres, double condition, Func<ComplexVector[], Field[]> read, FieldEstimate[] known)
    {
        var (before, residualBefore, fields) = (new Field[known.Length], 1.0, known);
        foreach (var (solution, residual, isExact) in gmres.Iterate(MostProducts, cancel))
        {
            // The error falls with the residual, so what is left is a known share of the last change; three times that is taken.
            // But while the residual could still hide the slowest modes, a small change proves nothing.
            var left = isExact ? 0 : 3 * residual / Math.Max(residualBefore - residual, 1e-3 * residual);
            var (now, hidden) = (read(solution), residual * condition > SmallShare ? residual * condition : 0);
            fields = [.. known.Select((part, i) =>
                new FieldEstimate(part.Value + now[i], left * FieldSize.Of(now[i] - before[i]) + hidden * FieldSize.Of(now[i])))];
            if (residual < 1e-3 && hidden == 0 && residualBefore < 1 && Meets(fields, tolerance / 10))
            {
                break;
            }

            (before, residualBefore) = (now, residual);
        }

        return [.. fields.Zip(known, (field, part) => field with { Error = field.Error + part.Error })];
    }

    private bool Meets(FieldEstimate[] fields, double share) => fields.Index().All(entry =>
    {
        var (i, (value, error)) = entry;
        var wanted = receivers[i].Location.Z < 0 ? error with { E = 0 } : error;
        return isOnEdge[i] || wanted.IsWithin(share * flatSolver.Scale(i, frequency, flat[i], value));
    });

    private ComplexVector[] Impress(SheetMesh mesh, SheetEquation equation)
    {
        var currents = equation.NewVector();
        foreach (var (start, end) in footprint.Segments)
        {
            var moment = ((Cable)source).Current * (end - start);
            foreach (var (placement, part) in new[] { (Placement.AlongX, moment.X), (Placement.AlongY, moment.Y) })
            {
                foreach (var (node, weight) in mesh.Mean(placement, start, end))
                {
                    equation.Impress(currents, placement, node, part * weight / mesh.AreaOf(placement, node));
                }
            }
        }

        return currents;
    }

    private ComplexVector[] Scatter(SheetMesh mesh, SheetEquation equation)
    {
        var right = equation.NewVector();
        foreach (var placement in equation.Placements)
        {
            foreach (var (node, value) in Incident(mesh, placement, [.. equation.Contrasting(placement, footprint.Background)]))
            {
                equation.Scatter(right, placement, node, footprint.Background, value);
            }
        }

        return right;
    }

    /// <summary>
    /// The uniform sheet's fields, to which the mesh adds. On a good conductor the two nearly cancel, so there the first is
    /// interpolated from the nodes like the second, and their errors cancel too.
    /// </summary>
    private FieldEstimate[] Background(SheetMesh mesh, SheetReadout readout)
    {
        var known = Array.ConvertAll(flat, field => new FieldEstimate(field.Value, field.Error));
        var screened = receivers.Index().Where(entry => IsScreened(entry.Item)).ToList();
        foreach (var (ex, ey, (i, _)) in Interpolated(Placement.AlongX).Zip(Interpolated(Placement.AlongY), screened))
        {
            known[i] = new(flat[i].Value with { E = new(ex, ey, 0) }, flat[i].Error with { E = incident.ErrorAt(i) });
        }

        return known;

        IEnumerable<Complex> Interpolated(Placement placement)
        {
            var weights = screened.Select(entry => readout.Weights(entry.Item, (int)placement));
            int[] nodes = [.. weights.SelectMany(terms => terms).Select(term => term.Index).Distinct()];
            var values = Incident(mesh, placement, nodes).ToDictionary();
            return weights.Select(terms => terms.Aggregate(Complex.Zero, (sum, term) => sum + term.Weight * values[term.Index]));
        }
    }

    private bool IsScreened(Receiver receiver) =>
        receiver.Location.OnFlatEarth is { Z: 0 } at && map.At(at.X, at.Y).Conductance > 2 * footprint.Background.Conductance;

    private IEnumerable<(int Node, Complex Value)> Incident(SheetMesh mesh, Placement placement, int[] nodes) =>
        nodes.Zip(incident.At(placement, nodes.Select(node => mesh.PlaceOf(placement, node)), cancel));
}
