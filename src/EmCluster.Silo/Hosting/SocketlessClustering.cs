using System.Net;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;

namespace EmCluster.Silo.Hosting;

internal static class SocketlessClustering
{
    /// <summary>Makes the silo a cluster by itself, with no port open.</summary>
    public static ISiloBuilder UseSocketlessClustering(this ISiloBuilder silo)
    {
        silo.UseLocalhostClustering(gatewayPort: 0);
        foreach (var listener in silo.Services.Where(service => service.ServiceType == typeof(IConnectionListenerFactory)).ToList())
        {
            if (listener.IsKeyedService)
            {
                silo.Services.AddKeyedSingleton<IConnectionListenerFactory>(listener.ServiceKey, new DeafListeners());
            }
        }

        return silo;
    }

    private sealed class DeafListeners : IConnectionListenerFactory
    {
        public ValueTask<IConnectionListener> BindAsync(EndPoint endpoint, CancellationToken cancellationToken = default) =>
            new(new DeafListener(endpoint));
    }

    private sealed class DeafListener(EndPoint endpoint) : IConnectionListener
    {
        private readonly TaskCompletionSource<ConnectionContext?> unbound = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public EndPoint EndPoint => endpoint;

        public ValueTask<ConnectionContext?> AcceptAsync(CancellationToken cancellationToken = default) => new(unbound.Task);

        public ValueTask UnbindAsync(CancellationToken cancellationToken = default) => DisposeAsync();

        public ValueTask DisposeAsync()
        {
            unbound.TrySetResult(null);
            return ValueTask.CompletedTask;
        }
    }
}
